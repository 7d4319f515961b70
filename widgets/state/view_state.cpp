#include "widgets/state/view_state.h"
#include "core/model/editing.h"

#include <algorithm>
#include <utility>

namespace tightrope
{

namespace
{

Selection selectionOf(const Document& document, const std::vector<int>& scope)
{
    return {.node = scope.size() == 1 ? scope[0] : -1,
            .factor = scope.size() > 1 ? findFactor(document.model(), scope) : -1};
}

} // namespace

// These connections come first, so no view hears of a change while the old tally stands.
ViewState::ViewState(QObject* parent)
    : QObject(parent)
{
    const auto forget = [this] { m_tally.reset(); };
    connect(this, &ViewState::documentChanged, this, forget);
    for (const auto signal :
         {&ViewState::documentAmended, &ViewState::weightsChanged, &ViewState::runChanged, &ViewState::frameChanged,
          &ViewState::explanationChanged, &ViewState::alternativesChanged})
        connect(this, signal, this, forget);
}

std::vector<int> ViewState::selectedScope() const
{
    if (m_selection.factor < 0)
        return std::vector<int>(m_selection.node >= 0 ? 1 : 0, m_selection.node);
    const auto nodes = m_document.model().scope(m_selection.factor);
    std::vector<int> scope(nodes.begin(), nodes.end());
    std::ranges::sort(scope);
    return scope;
}

const Alternative* ViewState::alternative() const
{
    const bool isShown = m_alternative >= 0 && frame().kind == Frame::Kind::End && m_run->alternatives
        && m_alternative < sizeOf(m_run->alternatives->entries);
    return isShown ? &m_run->alternatives->entries[m_alternative] : nullptr;
}

const Frame& ViewState::frame() const
{
    static const Frame start;
    return m_run ? m_run->trace.frames[m_replay.frame()] : start;
}

const Tally& ViewState::tally() const
{
    if (!m_tally)
        m_tally.emplace(*this);
    return *m_tally;
}

const Dual* ViewState::costs() const
{
    if (frame().branch && frame().branch->costs)
        return frame().branch->costs.get();
    if (frame().costs)
        return frame().costs.get();
    return m_run && m_run->result ? m_run->result->dual.get() : nullptr;
}

void ViewState::setDocument(Document document, bool keepsView)
{
    // A network is told by its arrows and names, which its costs would hide.
    const auto isNetwork = [](const Document& own) { return own && own.model().isNetwork; };
    if (!keepsView && isNetwork(document) != isNetwork(m_document))
        m_showsCosts = !isNetwork(document);
    const bool isRepainted = keepsView && document.painting != m_document.painting;
    if ((document.original() != m_document.original() && !isRepainted) || document.source.weights == m_wantedWeights)
        m_wantedWeights.reset();
    if (!keepsView || document.painting == m_wantedPainting)
        m_wantedPainting = nullptr;
    // An edit may number the factors anew, and one that adds or removes a node the nodes too.
    const bool keepsNodes = keepsView && document.model().variableCount() == m_document.model().variableCount();
    const std::vector<int> scope = keepsNodes ? selectedScope() : std::vector<int>();
    m_document = std::move(document);
    m_run = nullptr;
    m_replay = Replay(m_document ? m_document.model().variableCount() : 0);
    m_selection = selectionOf(m_document, scope);
    m_alternative = -1;
    if (!keepsView)
        m_colourings = {Colouring::Partition, m_document.truth ? Colouring::Errors : Colouring::Label, Colouring::Gap};
    emit documentChanged(keepsView);
    emit colouringChanged();
    setRun(nullptr);
}

void ViewState::amendDocument(const std::function<void(Document&)>& change)
{
    m_tally.reset();
    change(m_document);
    emit documentAmended();
    emit frameChanged();
}

void ViewState::askForWeights(Weights weights)
{
    if (weights == this->weights())
        return;
    m_wantedWeights = weights == m_document.source.weights ? std::nullopt : std::optional(std::move(weights));
    emit weightsChanged();
    emit frameChanged();
}

void ViewState::askForPainting(Painting painting)
{
    m_wantedPainting = std::make_shared<const Painting>(std::move(painting));
    emit paintingChanged();
}

void ViewState::dropWantedPainting()
{
    m_wantedPainting = nullptr;
    emit paintingChanged();
}

void ViewState::setBrush(Brush brush)
{
    m_brush = brush;
    emit paintingChanged();
}

void ViewState::setSweep(std::optional<Sweep> sweep)
{
    m_sweep = std::move(sweep);
    emit sweepChanged();
}

void ViewState::setRun(std::shared_ptr<Run> run)
{
    if (!run || run->explanation.get() != explanation())
        m_selection = {m_selection.node, m_selection.factor};
    m_run = std::move(run);
    m_replay = Replay(sizeOf(m_replay.hard()));
    m_alternative = -1;
    m_following = true;
    noteProgress();
    noteExplanation();
    emit alternativesChanged();
}

void ViewState::noteProgress()
{
    if (m_run && m_following)
        m_replay.seek(m_run->trace, frameCount() - 1);
    emit runChanged();
    emit frameChanged();
}

void ViewState::noteExplanation()
{
    if (!explanation() || m_selection.region >= sizeOf(explanation()->regions))
        m_selection.region = -1;
    if (!explanation() || m_selection.cycle >= sizeOf(explanation()->frustration.cycles))
        m_selection.cycle = -1;
    if (!explanation() || m_selection.overuse >= sizeOf(explanation()->overuses))
        m_selection.overuse = -1;
    emit explanationChanged();
    emit selectionChanged();
}

void ViewState::seek(int frame)
{
    if (!m_run)
        return;
    m_replay.seek(m_run->trace, std::clamp(frame, 0, frameCount() - 1));
    m_following = m_replay.frame() == frameCount() - 1;
    emit frameChanged();
}

void ViewState::setFollowing(bool following)
{
    m_following = following;
    if (following)
        seek(frameCount() - 1);
}

void ViewState::select(const Selection& selection)
{
    m_selection = selection;
    emit selectionChanged();
}

void ViewState::selectScope(const std::vector<int>& scope)
{
    select(selectionOf(m_document, scope));
}

void ViewState::chooseAlternative(int rank)
{
    m_alternative = rank;
    if (rank >= 0)
        setFollowing(true);
    emit alternativesChanged();
}

void ViewState::setDrawing(bool isDrawing)
{
    if (std::exchange(m_isDrawing, isDrawing) != isDrawing)
        emit modeChanged();
}

void ViewState::setShowsFineSteps(bool shows)
{
    if (std::exchange(m_showsFineSteps, shows) != shows)
        emit modeChanged();
}

void ViewState::setShowsMatches(bool shows)
{
    m_showsMatches = shows;
    emit colouringChanged();
}

void ViewState::setShowsCosts(bool shows)
{
    m_showsCosts = shows;
    emit colouringChanged();
}

void ViewState::setSpeed(double speed)
{
    m_speed = speed;
    emit speedChanged();
}

void ViewState::setQuestion(Question question)
{
    if (std::exchange(m_question, question) == question)
        return;
    emit questionChanged();
    emit colouringChanged();
}

void ViewState::lookLike(const ViewState& other)
{
    m_question = other.m_question;
    m_colourings = other.m_colourings;
    m_showsMatches = other.m_showsMatches;
    m_showsCosts = other.m_showsCosts;
    setOverlay(other.m_overlay);
}

void ViewState::setOverlay(double overlay)
{
    m_overlay = overlay;
    emit colouringChanged();
}

void ViewState::setColouring(Colouring colouring, std::optional<Question> question)
{
    m_colourings.at(static_cast<std::size_t>(question.value_or(m_question))) = colouring;
    emit colouringChanged();
}

} // namespace tightrope
