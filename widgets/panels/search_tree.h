#pragma once

#include "widgets/refreshing.h"
#include "widgets/state/view_state.h"

class QScrollArea;

namespace tightrope
{

/// The branches of the round shown, growing to the right, each with its bound and why it was closed. Choosing one goes
/// to its instant, and those that hold the selected node are marked.
class SearchTree : public RefreshingWidget
{
    Q_OBJECT

public:
    struct Item {
        int frame;
        /// An index; -1 for a root.
        int parent;
        QRect box;
    };

    explicit SearchTree(ViewState& state, QWidget* parent = nullptr);

    const std::vector<Item>& items() const { return m_items; }
    /// The part round the branch shown, or all if that fits.
    QPixmap picture(QSize size);

protected:
    void refresh() override;
    bool eventFilter(QObject* watched, QEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    const Branch& branchOf(const Item& item) const { return *m_run->trace.frames[item.frame].branch; }
    std::vector<int> framesToShow() const;
    void paintTree(QPainter& painter, const QRect& area) const;
    void paintItem(QPainter& painter, const Item& item) const;

    ViewState& m_state;
    /// What the items were made from.
    std::shared_ptr<const Run> m_run;
    Document m_document;
    std::vector<Item> m_items;
    QScrollArea* m_scroller;
    QWidget* m_canvas;
};

} // namespace tightrope
