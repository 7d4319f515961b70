// The picture families: discs in front of a wall, rendered with noise.
#include "core/generate/families.h"
#include "core/generate/pictures.h"
#include "core/support/random.h"

#include <algorithm>

namespace tightrope
{
namespace
{

class Scene
{
public:
    explicit Scene(const Recipe& recipe)
        : m_random(recipe.seed)
        , m_height(std::max(2, static_cast<int>(std::lround(std::sqrt(0.75 * recipe.size)))))
        , m_width(std::max(2, recipe.size / m_height))
    {
        m_discs.push_back({0, 0, 4.0 * m_width, 1, randomColour()});
        const int count = 6 + recipe.size / 1500;
        for (int disc = 0; disc < count; ++disc)
            m_discs.push_back({m_random.uniform(0, m_width), m_random.uniform(0, m_height), m_random.uniform(7, 20),
                               1 + (disc + 1) * (recipe.labels - 2) / count, randomColour()});
    }

    /// From the left eye (0) or the right (1).
    Picture render(int eye, double texture, double noise)
    {
        Picture picture{m_width, m_height, std::vector<Colour>(static_cast<std::size_t>(m_width) * m_height)};
        for (const Disc& disc : m_discs) {
            const double centre = disc.x - eye * disc.disparity;
            for (int y = std::max(0, static_cast<int>(disc.y - disc.radius));
                 y < std::min<double>(m_height, disc.y + disc.radius); ++y)
                for (int x = std::max(0, static_cast<int>(centre - disc.radius));
                     x < std::min<double>(m_width, centre + disc.radius); ++x)
                    if (std::hypot(x - centre, y - disc.y) < disc.radius)
                        picture.pixels[static_cast<std::size_t>(y) * m_width + x] =
                            shaded(disc.colour, texture * pattern(x - centre, y - disc.y));
        }
        for (Colour& pixel : picture.pixels)
            for (int& channel : pixel)
                channel = std::clamp(channel + static_cast<int>(m_random.normal(noise)), 0, 255);
        return picture;
    }

    Picture renderEye(int eye) { return render(eye, 22, 14); }

private:
    struct Disc {
        double x;
        double y;
        double radius;
        int disparity;
        Colour colour;
    };

    static double pattern(double x, double y)
    {
        return std::sin(0.9 * x + 2 * std::sin(0.45 * y)) * std::sin(0.23 * x + 0.17 * y);
    }
    static Colour shaded(const Colour& colour, double light)
    {
        const auto shift = static_cast<int>(light);
        return {colour[0] + shift, colour[1] + shift, colour[2] + shift};
    }
    Colour randomColour() { return {40 + m_random.below(176), 40 + m_random.below(176), 40 + m_random.below(176)}; }

    Random m_random;
    int m_height;
    int m_width;
    std::vector<Disc> m_discs;
};

} // namespace

Picture makeNoisyPicture(const Recipe& recipe)
{
    return Scene(recipe).render(0, 25, 55);
}

Model makeSegmentation(const Recipe& recipe)
{
    return segmentationModel(makeNoisyPicture(recipe), {recipe.labels, 0.06, true});
}

Picture makeLeftPicture(const Recipe& recipe)
{
    return Scene(recipe).renderEye(0);
}

Model makeStereo(const Recipe& recipe)
{
    Scene scene(recipe);
    const Picture left = scene.renderEye(0);
    return stereoModel(left, scene.renderEye(1), {.labels = recipe.labels, .dataCap = 60, .smoothness = 7});
}

} // namespace tightrope
