#include "app/worker/connection.h"

#include <cerrno>
#include <unistd.h>

namespace tightrope
{
namespace
{

template <class Byte, class Transfer>
void transferAll(Byte* bytes, std::size_t size, Transfer transfer)
{
    while (size > 0) {
        const ssize_t count = transfer(workerDescriptor, bytes, size);
        if (count < 0 && errno == EINTR)
            continue;
        if (count <= 0)
            _exit(0);
        bytes += count;
        size -= count;
    }
}

void writeMessage(Topic topic, const char* content, std::size_t size)
{
    const Message::Header header{topic, 0, size};
    transferAll(reinterpret_cast<const char*>(&header), sizeof header, write);
    transferAll(content, size, write);
}

} // namespace

Message receive()
{
    Message::Header header{};
    transferAll(reinterpret_cast<char*>(&header), sizeof header, read);
    Message message(header.topic);
    message.content.resize(header.size);
    transferAll(message.content.data(), header.size, read);
    return message;
}

void reply(const Message& message)
{
    writeMessage(message.topic, message.content.data(), message.content.size());
}

void replyWithFlag(Topic topic, bool flag)
{
    writeMessage(topic, reinterpret_cast<const char*>(&flag), sizeof flag);
}

} // namespace tightrope
