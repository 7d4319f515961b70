#pragma once

#include "widgets/state/edits.h"

#include <QObject>

namespace tightrope
{

enum class Colouring { Partition, Label, JoinedRound, LabelCount, Margin, Gap, ExactMargin };

/// At most one is set, except that a cycle may be one of the region's.
struct Selection {
    int node = -1;
    int factor = -1;
    int region = -1;
    int cycle = -1;
};

/// What all views show: one model, one run, one instant and one selection. Views know this, and not each other.
class ViewState : public QObject
{
    Q_OBJECT

public:
    using QObject::QObject;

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
    Colouring colouring() const { return m_colouring; }
    bool showsMatches() const { return m_showsMatches; }
    /// Whether labels and their costs are drawn where there is room.
    bool showsCosts() const { return m_showsCosts; }
    /// Of slow motion and of a replay; 1 is the usual.
    double speed() const { return m_speed; }
    /// Those of the frame, or the very latest while a live run is followed.
    BoundsImproved bounds() const;
    /// The reparametrization of this instant if there is one, else that of the run's end, else null.
    const Dual* costs() const;

    /// Clears the run. `keepsView` is for a model that has only been edited.
    void setDocument(Document document, bool keepsView = false);
    void setScene(std::shared_ptr<const Scene> scene);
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
    void setColouring(Colouring colouring);
    void setShowsMatches(bool shows);
    void setShowsCosts(bool shows);
    void setSpeed(double speed);

signals:
    void documentChanged(bool keepsView);
    /// The run was replaced, or has grown.
    void runChanged();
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
    /// Asks the graph to bring these nodes into view.
    void focusRequested(const std::vector<int>& nodes);

private:
    Document m_document;
    std::shared_ptr<Run> m_run;
    Replay m_replay;
    bool m_following = true;
    Selection m_selection;
    Colouring m_colouring = Colouring::Partition;
    bool m_showsMatches = true;
    bool m_showsCosts = true;
    double m_speed = 1;
    int m_alternative = -1;
    bool m_isDrawing = false;
    bool m_showsFineSteps = false;
};

} // namespace tightrope
