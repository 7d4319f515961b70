#include "core/io/hdf5/hdf5_file.h"

#include "core/io/hdf5/hdf5_lock.h"
#include "core/io/hdf5/hdf5_trial.h"
#include "core/support/input_error.h"

#include <algorithm>
#include <cstring>
#include <fmt/core.h>
#include <hdf5.h>
#include <optional>
#include <random>

namespace tightrope
{
namespace
{

constexpr std::size_t blockValues = 1 << 17;
constexpr std::size_t chunkCacheBytes = std::size_t{256} << 20;
constexpr const char* notHdf5 = "this is not an HDF5 file, or it is damaged or cut short";
constexpr const char* cannotWrite = "the HDF5 library could not build the file";

template <class Value>
hid_t nativeType()
{
    if constexpr (std::is_same_v<Value, double>)
        return H5T_NATIVE_DOUBLE;
    else if constexpr (std::is_same_v<Value, std::uint64_t>)
        return H5T_NATIVE_UINT64;
    else
        return H5T_NATIVE_INT;
}

void check(herr_t status, const std::string& failure)
{
    if (status < 0)
        throw InputError(failure);
}

Hdf5Handle accessList()
{
    return {H5Pcreate(H5P_FILE_ACCESS), "the HDF5 library does not start"};
}

/// The library takes two files in memory with one name for the same file.
std::string nameInMemory()
{
    return fmt::format("/dev/null/{}-{}", std::random_device()(), std::random_device()());
}

Hdf5Handle openFile(std::unique_ptr<ByteSource> source, const std::filesystem::path& path, const ReadProgress& progress,
                    std::string& warning)
{
    const bool inPlace = !path.empty() && !isCompressed(*source);
    source = unpacked(std::move(source));
    if (!inPlace && source->peek(4) != "\x89HDF")
        throw InputError(notHdf5);
    std::string image = inPlace ? std::string() : source->readAll();

    // Bytes without a path were made by this process.
    if (!path.empty())
        warning = tryHdf5InWorker(inPlace ? path : std::filesystem::path(), image, progress);
    const Hdf5Lock lock;
    const Hdf5Handle access = accessList();
    if (inPlace) {
        H5Pset_file_locking(access, false, true);
    } else {
        check(H5Pset_fapl_core(access, 1 << 20, false), notHdf5);
        check(H5Pset_file_image(access, image.data(), image.size()), notHdf5);
    }
    const std::string name = inPlace ? path.string() : nameInMemory();

    return {H5Fopen(name.c_str(), H5F_ACC_RDONLY, access), notHdf5};
}

Hdf5Handle createFile()
{
    const Hdf5Lock lock;
    const Hdf5Handle access = accessList();
    check(H5Pset_fapl_core(access, 1 << 20, false), cannotWrite);
    return {H5Fcreate(nameInMemory().c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access), cannotWrite};
}

void writeDataset(hid_t file, const std::string& name, hid_t type, hid_t space, const void* values, hsize_t chunk)
{
    const Hdf5Handle links(H5Pcreate(H5P_LINK_CREATE), cannotWrite);
    const Hdf5Handle layout(H5Pcreate(H5P_DATASET_CREATE), cannotWrite);
    H5Pset_create_intermediate_group(links, 1);
    H5Pset_obj_track_times(layout, false);
    if (chunk > 64) {
        H5Pset_chunk(layout, 1, &chunk);
        H5Pset_shuffle(layout);
        H5Pset_deflate(layout, 1);
    }
    const Hdf5Handle dataset(H5Dcreate2(file, name.c_str(), type, space, links, layout, H5P_DEFAULT), cannotWrite);
    if (values)
        check(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values), cannotWrite);
}

std::string damaged(const std::string& name)
{
    return "dataset " + name + " is damaged";
}

} // namespace

Hdf5Handle::Hdf5Handle(std::int64_t id, const std::string& failure)
    : m_id(id)
{
    if (id < 0)
        throw InputError(failure);
}

Hdf5Handle::~Hdf5Handle()
{
    const Hdf5Lock lock;
    if (m_id >= 0)
        H5Idec_ref(m_id);
}

template <class Value>
Hdf5Cursor<Value>::Hdf5Cursor(Hdf5Handle dataset, std::string name, std::function<void(double)> onBytes)
    : m_dataset(std::move(dataset))
    , m_name(std::move(name))
    , m_onBytes(std::move(onBytes))
{
    const Hdf5Lock lock;
    const Hdf5Handle space(H5Dget_space(m_dataset), damaged(m_name));
    const Hdf5Handle type(H5Dget_type(m_dataset), damaged(m_name));
    const Hdf5Handle layout(H5Dget_create_plist(m_dataset), damaged(m_name));
    if (H5Sget_simple_extent_ndims(space) != 1
        || (H5Tget_class(type) != H5T_INTEGER && H5Tget_class(type) != H5T_FLOAT))
        throw InputError("dataset " + m_name + " is not a one-dimensional list of numbers");
    if (H5Pget_external_count(layout) != 0 || H5Pget_layout(layout) == H5D_VIRTUAL)
        throw InputError("dataset " + m_name + " keeps its values in another file");
    m_size = static_cast<std::size_t>(H5Sget_simple_extent_npoints(space));
    const auto stored = static_cast<double>(H5Dget_storage_size(m_dataset));
    const double ratio = H5Pget_layout(layout) == H5D_CHUNKED && H5Pget_nfilters(layout) > 0 ? maxCompressionRatio : 1;
    // A short dataset may consist of its fill value, and store nothing. The library would read past a compact one.
    const double unstored = H5Pget_layout(layout) == H5D_COMPACT ? 0 : 4096;
    if (static_cast<double>(m_size) * static_cast<double>(H5Tget_size(type)) > ratio * stored + unstored)
        throw InputError(fmt::format("dataset {} claims {} values, more than the file holds", m_name, m_size));
    m_bytesPerValue = stored / std::max(1.0, static_cast<double>(m_size));
}

template <class Value>
void Hdf5Cursor<Value>::readBlock()
{
    std::optional<Hdf5Lock> lock(std::in_place);
    if (remaining() == 0)
        throw InputError("dataset " + m_name + " ends early");
    const hsize_t start = m_taken;
    const hsize_t count = std::min(blockValues, remaining());
    m_block.resize(count);
    m_inBlock = 0;
    const Hdf5Handle inFile(H5Dget_space(m_dataset), damaged(m_name));
    const Hdf5Handle inMemory(H5Screate_simple(1, &count, nullptr), damaged(m_name));
    check(H5Sselect_hyperslab(inFile, H5S_SELECT_SET, &start, nullptr, &count, nullptr), damaged(m_name));
    check(H5Dread(m_dataset, nativeType<Value>(), inMemory, inFile, H5P_DEFAULT, m_block.data()), damaged(m_name));
    lock.reset();
    m_onBytes(m_bytesPerValue * static_cast<double>(count));
}

template <class Value>
void Hdf5Cursor<Value>::appendTo(std::vector<Value>& values, double count)
{
    if (count > static_cast<double>(remaining()))
        throw InputError("dataset " + m_name + " ends early");
    const std::size_t size = values.size() + static_cast<std::size_t>(count);
    if (values.empty())
        values.reserve(std::min(size, 64 * blockValues));
    while (values.size() < size) {
        if (m_inBlock == m_block.size())
            readBlock();
        const std::size_t part = std::min(size - values.size(), m_block.size() - m_inBlock);
        values.insert(values.end(), m_block.data() + m_inBlock, m_block.data() + m_inBlock + part);
        m_inBlock += part;
        m_taken += part;
    }
}

Hdf5Reader::Hdf5Reader(std::unique_ptr<ByteSource> source, const std::filesystem::path& path, ReadProgress progress)
    : m_file(openFile(std::move(source), path, progress, m_warning))
    , m_progress(std::move(progress))
{
}

/// Links to other places, or other files, are not followed.
bool Hdf5Reader::has(const std::string& name) const
{
    const Hdf5Lock lock;
    for (std::size_t end = 0; end != std::string::npos;) {
        end = name.find('/', end + 1);
        H5L_info_t link;
        if (H5Lget_info(m_file, name.substr(0, end).c_str(), &link, H5P_DEFAULT) < 0 || link.type != H5L_TYPE_HARD)
            return false;
    }
    return true;
}

std::vector<std::string> Hdf5Reader::members() const
{
    const Hdf5Lock lock;
    std::vector<std::string> names;
    const auto collect = [](hid_t, const char* name, const H5L_info_t*, void* list) {
        static_cast<std::vector<std::string>*>(list)->emplace_back(name);
        return 0;
    };
    check(H5Literate(m_file, H5_INDEX_NAME, H5_ITER_INC, nullptr, collect, &names), notHdf5);
    return names;
}

template <class Value>
Hdf5Cursor<Value> Hdf5Reader::cursor(const std::string& name)
{
    const Hdf5Lock lock;
    if (!has(name))
        throw InputError("dataset " + name + " is missing");
    // The cache must hold one chunk of any size, or each block would unpack it anew; one slot keeps it to that.
    const Hdf5Handle access(H5Pcreate(H5P_DATASET_ACCESS), damaged(name));
    H5Pset_chunk_cache(access, 1, chunkCacheBytes, 1);
    hsize_t size = 1;
    H5Fget_filesize(m_file, &size);
    const auto onBytes = [this, size](double bytes) {
        m_bytesRead += bytes;
        if (m_progress)
            m_progress(std::min(1.0, m_bytesRead / static_cast<double>(size)));
    };
    return {Hdf5Handle(H5Dopen2(m_file, name.c_str(), access), damaged(name)), name, onBytes};
}

std::string Hdf5Reader::readText(const std::string& name) const
{
    const Hdf5Lock lock;
    if (!has(name))
        throw InputError("dataset " + name + " is missing");
    const Hdf5Handle dataset(H5Dopen2(m_file, name.c_str(), H5P_DEFAULT), damaged(name));
    const Hdf5Handle type(H5Dget_type(dataset), damaged(name));
    const Hdf5Handle space(H5Dget_space(dataset), damaged(name));
    if (H5Tget_class(type) != H5T_STRING || H5Sget_simple_extent_npoints(space) != 1)
        throw InputError("dataset " + name + " is not one string");
    if (H5Tis_variable_str(type) > 0) {
        char* characters = nullptr;
        check(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, &characters), damaged(name));
        const std::unique_ptr<char, herr_t (*)(void*)> owner(characters, H5free_memory);
        return characters ? characters : "";
    }
    if (H5Tget_size(type) > H5Dget_storage_size(dataset))
        throw InputError(damaged(name));
    std::string text(H5Tget_size(type), 0);
    check(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, text.data()), damaged(name));
    text.resize(std::strlen(text.c_str()));
    return text;
}

Hdf5Writer::Hdf5Writer()
    : m_file(createFile())
{
}

template <class Value>
void Hdf5Writer::write(const std::string& name, const std::vector<Value>& values)
{
    const Hdf5Lock lock;
    const hsize_t size = values.size();
    const Hdf5Handle space(H5Screate_simple(1, &size, nullptr), cannotWrite);
    writeDataset(m_file, name, nativeType<Value>(), space, values.empty() ? nullptr : values.data(),
                 std::min(blockValues, values.size()));
}

void Hdf5Writer::writeText(const std::string& name, const std::string& text)
{
    const Hdf5Lock lock;
    const Hdf5Handle type(H5Tcopy(H5T_C_S1), cannotWrite);
    H5Tset_size(type, text.size() + 1);
    H5Tset_cset(type, H5T_CSET_UTF8);
    writeDataset(m_file, name, type, Hdf5Handle(H5Screate(H5S_SCALAR), cannotWrite), text.c_str(), 0);
}

void Hdf5Writer::finish(const TextSink& sink)
{
    std::optional<Hdf5Lock> lock(std::in_place);
    check(H5Fflush(m_file, H5F_SCOPE_LOCAL), cannotWrite);
    std::string image(std::max<ssize_t>(0, H5Fget_file_image(m_file, nullptr, 0)), 0);
    if (H5Fget_file_image(m_file, image.data(), image.size()) <= 0)
        throw InputError(cannotWrite);
    lock.reset();
    sink(image);
}

template class Hdf5Cursor<double>;
template class Hdf5Cursor<std::uint64_t>;
template class Hdf5Cursor<int>;
template Hdf5Cursor<double> Hdf5Reader::cursor(const std::string&);
template Hdf5Cursor<std::uint64_t> Hdf5Reader::cursor(const std::string&);
template Hdf5Cursor<int> Hdf5Reader::cursor(const std::string&);
template void Hdf5Writer::write(const std::string&, const std::vector<double>&);
template void Hdf5Writer::write(const std::string&, const std::vector<std::uint64_t>&);
template void Hdf5Writer::write(const std::string&, const std::vector<int>&);

} // namespace tightrope
