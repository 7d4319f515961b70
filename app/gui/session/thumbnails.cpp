#include "app/gui/session/thumbnails.h"

#include "app/gui/session/catalogue.h"
#include "app/gui/session/document_files.h"
#include "core/run/solve.h"
#include "widgets/export.h"
#include "widgets/graph/graph_painter.h"
#include "widgets/theme.h"

namespace tightrope
{

void Thumbnails::update()
{
    for (int index = 0; index < sizeOf(m_solved); ++index)
        draw(index);
    if (!m_solved.empty() || m_lane.isBusy())
        return;
    m_lane.start([this](const std::stop_token& stop, const BackgroundLane::Post& post) {
        for (const Sample& sample : samples()) {
            const Document document = loadDocument({toPath(sample.path())}, stop);
            auto run = std::make_shared<Run>(Run{{}, Trace(document.model().variableCount())});
            run->options.exact = "builtin";
            run->options.threads = 1;
            solve(document.model(), run->options, &run->trace, stop);
            run->trace.finish(0);
            post([this, document, run] {
                m_solved.emplace_back(document, run);
                draw(sizeOf(m_solved) - 1);
            });
        }
    });
}

void Thumbnails::draw(int index)
{
    ViewState state;
    state.setDocument(m_solved[index].first);
    state.setRun(m_solved[index].second);
    QPixmap picture(StartPage::thumbnailSize * m_page.devicePixelRatio());
    picture.setDevicePixelRatio(m_page.devicePixelRatio());
    picture.fill(theme::canvas());
    QPainter painter(&picture);
    // A long, thin graph is shown in part, so that it fills the card.
    const Scene& scene = *state.document().scene;
    GraphPainter(state).paint(painter,
                              {scene,
                               {{}, std::max(1.0, scene.bounds.width() / scene.bounds.height() / 2)},
                               QRectF({}, StartPage::thumbnailSize)});
    painter.end();
    m_page.setThumbnail(index, picture);
}

} // namespace tightrope
