#include "app/gui/session/paint_control.h"

#include "app/gui/session/run_control.h"

namespace tightrope
{

PaintControl::PaintControl(ViewState& state, const RunControl& control)
    : m_state(state)
    , m_control(control)
{
    connect(&state, &ViewState::paintingChanged, this, &PaintControl::buildIfDue);
    connect(&control, &RunControl::activityChanged, this, &PaintControl::buildIfDue, Qt::QueuedConnection);
    // What is being built is a copy of the document as it was. The new one's run has started by the time of the call.
    const auto startAnew = [this] {
        m_building.abandon();
        QMetaObject::invokeMethod(this, &PaintControl::buildIfDue, Qt::QueuedConnection);
    };
    connect(&state, &ViewState::documentChanged, this, startAnew);
    connect(&state, &ViewState::documentAmended, this, startAnew);
    connect(&m_building, &BackgroundLane::failed, this, [this](const QString& message) {
        m_state.dropWantedPainting();
        emit failed(message);
    });
}

void PaintControl::buildIfDue()
{
    if (!m_state.isRepainting())
        return m_building.abandon();
    // With a limit in the model, a run may take long, and is not waited for.
    const bool awaitsRun = m_control.isSolving() && m_state.document().model().constraints().empty();
    if (m_building.isBusy() || awaitsRun)
        return;
    m_building.start([this, document = m_state.document(), painting = m_state.painting(),
                      weights = m_state.weights()](const std::stop_token&, const BackgroundLane::Post& post) {
        post([this, next = repainted(document, painting, weights)] { emit painted(next); });
    });
}

} // namespace tightrope
