#pragma once

#include "widgets/state/edits.h"
#include "widgets/state/tally.h"

#include <QObject>
#include <algorithm>
#include <array>

namespace tightrope
{

/// Each has a workspace: what is the solver doing, what came out, and why is it hard?
enum class Question { Algorithm, Answer, Tightness };

enum class Colouring { Partition, Label, JoinedRound, LabelCount, Margin, Gap, ExactMargin, Errors };

/// What dragging does on a painted photograph. The first three have the labels of a Painting, plus one.
enum class Brush { Eraser, Background, Object, None };

/// At most one is set, except that a cycle or an overuse may be one of the region's.
struct Selection {
    int node = -1;
    int factor = -1;
    int region = -1;
    int cycle = -1;
    int overuse = -1;

    bool operator==(const Selection&) const = default;
};

/// The document solved under several weights of one term.
struct Sweep {
    struct Point {
        double weight;
        bool isProved;
        double lpGap;
        /// The share of the truth's labels that it has. Without a truth, that of the labeling shown when the sweep
        /// began.
        double agreement;
    };

    std::string term;
    bool hasTruth = false;
    /// Rising.
    std::vector<double> weights = {};
    bool isRunning = true;
    /// By rising weight.
    std::vector<Point> points = {};

    /// The first of the most accurate. There must be a point.
    const Point& best() const { return *std::ranges::max_element(points, {}, &Point::agreement); }
};

/// What all views show: one model, one run, one instant and one selection. Views know this, and not each other.
class ViewState : public QObject
{
    Q_OBJECT

public:
    static constexpr double usualOverlay = 0.65;

    explicit ViewState(QObject* parent = nullptr);

    const Document& document() const { return m_document; }
    /// Null before the first run.
    const std::shared_ptr<Run>& run() const { return m_run; }
    const Explanation* explanation() const { return m_run ? m_run->explanation.get() : nullptr; }
    const Replay& replay() const { return m_replay; }
    const Frame& frame() const;
    int frameCount() const { return m_run ? sizeOf(m_run->trace.frames) : 1; }
    bool isFollowing() const { return m_following; }
    const Selection& selection() const { return m_selection; }
    /// The selected node, or the sorted nodes of the selected factor.
    std::vector<int> selectedScope() const;
    /// The one chosen from the run's list, while the run's end is shown; else null.
    const Alternative* alternative() const;
    int alternativeRank() const { return m_alternative; }
    /// Whether the mouse builds the model.
    bool isDrawing() const { return m_isDrawing; }
    /// Whether runs on a small model show each node's update and each branch.
    bool showsFineSteps() const { return m_showsFineSteps; }
    Question question() const { return m_question; }
    /// Each workspace has its own.
    Colouring colouring() const { return m_colourings.at(static_cast<std::size_t>(m_question)); }
    /// How much a picture's labels cover its photograph, from 0 to 1.
    double overlay() const { return m_overlay; }
    bool showsMatches() const { return m_showsMatches; }
    /// Whether labels and their costs are drawn where there is room.
    bool showsCosts() const { return m_showsCosts; }
    /// Of slow motion and of a replay; 1 is the usual.
    double speed() const { return m_speed; }
    /// Good until the state's next signal.
    const Tally& tally() const;
    /// Those that the user has asked for, which the document may not have yet.
    const Weights& weights() const { return m_wantedWeights ? *m_wantedWeights : m_document.source.weights; }
    bool isReweighing() const { return m_wantedWeights.has_value(); }
    /// Likewise with the strokes that the document does not have yet.
    const std::shared_ptr<const Painting>& painting() const
    {
        return m_wantedPainting ? m_wantedPainting : m_document.painting;
    }
    bool isRepainting() const { return m_wantedPainting != nullptr; }
    /// None where nothing can be painted.
    Brush brush() const { return m_document.painting && m_question == Question::Answer ? m_brush : Brush::None; }
    const std::optional<Sweep>& sweep() const { return m_sweep; }
    /// The reparametrization of this instant if there is one, else that of the run's end, else null.
    const Dual* costs() const;

    /// Clears the run. `keepsView` is for a model that has only been edited.
    void setDocument(Document document, bool keepsView = false);
    /// For a change that leaves the problem and its run alone: of the scene, the truth or the photograph.
    void amendDocument(const std::function<void(Document&)>& change);
    void askForWeights(Weights weights);
    void askForPainting(Painting painting);
    void dropWantedPainting();
    void setBrush(Brush brush);
    void setSweep(std::optional<Sweep> sweep);
    void setRun(std::shared_ptr<Run> run);
    /// After frames, a result or an explanation have been added to the run.
    void noteProgress();
    void noteExplanation();
    /// After events that have added no frame.
    void noteSignOfLife() { emit runChanged(); }

    /// Following goes on only if this is the last frame.
    void seek(int frame);
    void setFollowing(bool following);
    void select(const Selection& selection);
    void selectScope(const std::vector<int>& scope);
    /// -1 chooses none.
    void chooseAlternative(int rank);
    void setDrawing(bool isDrawing);
    void setShowsFineSteps(bool shows);
    void setQuestion(Question question);
    /// By default, of the workspace shown.
    void setColouring(Colouring colouring, std::optional<Question> question = {});
    void setOverlay(double overlay);
    /// Takes the workspace, the colouring, and what is drawn.
    void lookLike(const ViewState& other);
    void setShowsMatches(bool shows);
    void setShowsCosts(bool shows);
    void setSpeed(double speed);

signals:
    void documentChanged(bool keepsView);
    void documentAmended();
    void weightsChanged();
    /// Also for the brush.
    void paintingChanged();
    void sweepChanged();
    void questionChanged();
    /// The run was replaced, or has grown.
    void runChanged();
    /// Also for the comparison with the truth, and for a conflict.
    void explanationChanged();
    void frameChanged();
    void selectionChanged();
    void colouringChanged();
    void speedChanged();
    /// The run's list or its margins have grown, or another alternative is chosen.
    void alternativesChanged();
    /// Drawing or fine steps were switched.
    void modeChanged();
    void editRequested(const tightrope::Edit& edit);
    /// Asks for the dialog that adds a count or a sum. The label may be empty.
    void limitRequested(const QString& label);
    /// Asks the graph to bring these nodes into view.
    void focusRequested(const std::vector<int>& nodes);

private:
    Document m_document;
    std::shared_ptr<Run> m_run;
    Replay m_replay;
    bool m_following = true;
    Selection m_selection;
    mutable std::optional<Tally> m_tally;
    std::optional<Weights> m_wantedWeights;
    std::shared_ptr<const Painting> m_wantedPainting;
    Brush m_brush = Brush::Object;
    std::optional<Sweep> m_sweep;
    Question m_question = Question::Algorithm;
    std::array<Colouring, 3> m_colourings{Colouring::Partition, Colouring::Label, Colouring::Gap};
    double m_overlay = usualOverlay;
    bool m_showsMatches = true;
    bool m_showsCosts = true;
    double m_speed = 1;
    int m_alternative = -1;
    bool m_isDrawing = false;
    bool m_showsFineSteps = false;
};

} // namespace tightrope
