#include "widgets/state/step_story.h"

#include "widgets/theme.h"

#include <QStringList>

namespace tightrope
{

namespace
{

constexpr int maxAmountsShown = 5;
constexpr int maxTransfersNamed = 2;

QString brief(double value)
{
    return theme::number(value, 4);
}

/// Empty if nothing has moved in this direction.
QString transfersText(const Document& document, const NodeUpdate& update, bool isInward)
{
    const QString direction = isInward ? "from" : "to";
    QStringList parts;
    for (const NodeUpdate::Transfer& transfer : update.transfers) {
        QStringList others;
        for (const int node : transfer.others)
            others << document.nodeName(node);
        if (transfer.isInward == isInward)
            parts << amountsText(transfer) + " " + direction
                    + (others.size() > 1 ? " its factor with " : " its edge with ") + others.join(", ");
    }
    return parts.size() > maxTransfersNamed ? QString("costs %1 %2 of its factors").arg(direction).arg(parts.size())
                                            : parts.join(" and ");
}

} // namespace

QString amountsText(const NodeUpdate::Transfer& transfer)
{
    QStringList numbers;
    for (const double amount : std::span(transfer.amounts).first(std::min(maxAmountsShown, sizeOf(transfer.amounts))))
        numbers << theme::number(std::abs(amount) < 1 ? std::round(100 * amount) / 100 : amount, 3);
    return "(" + numbers.join(", ") + (sizeOf(transfer.amounts) > maxAmountsShown ? ", …)" : ")");
}

QString describeUpdate(const Document& document, const NodeUpdate& update)
{
    const QString taken = transfersText(document, update, true);
    const QString given = transfersText(document, update, false);
    QStringList deeds;
    if (!taken.isEmpty())
        deeds << "takes " + taken;
    if (!given.isEmpty())
        deeds << "hands " + given;
    return QString("%1 sweep: node %2 %3. ")
               .arg(update.isForward ? "Forward" : "Backward", document.nodeName(update.node),
                    deeds.empty() ? "moves nothing between itself and its edges" : deeds.join(", and "))
        + (update.gain > 0 ? QString("Its least cost rises by %1, and the bound with it to %2.")
                                 .arg(brief(update.gain), brief(update.bound))
                           : QString("The bound stays at %1.").arg(brief(update.bound)));
}

QString branchName(const Document& document, const Branch& branch)
{
    return branch.path.empty() ? "root" : document.fixingText({branch.path.back().first, branch.path.back().second});
}

QString closingReason(const Branch& branch)
{
    switch (branch.outcome) {
    case Branch::Outcome::Solved:
        return "solved: a labeling of " + brief(branch.best);
    case Branch::Outcome::Beaten:
        return "cannot beat " + brief(branch.best);
    case Branch::Outcome::Impossible:
        return "no labeling is allowed";
    case Branch::Outcome::HandedOver:
        return "the usual search takes over";
    case Branch::Outcome::Split:
        break;
    }
    return {};
}

QString describeBranch(const Document& document, const Branch& branch)
{
    QStringList held;
    for (const auto& [node, label] : branch.path)
        held << document.fixingText({node, label});
    const QString start = held.empty() ? "At the root" : "With " + held.join(", ") + ",";
    const QString bound = start + " the bound is " + brief(branch.bound);
    switch (branch.outcome) {
    case Branch::Outcome::Split:
        return bound + (branch.best < forbidden ? ", below the best so far, " + brief(branch.best) : "")
            + ". No labeling was found that meets it, so the search tries each label of node "
            + document.nodeName(branch.splitNode) + ".";
    case Branch::Outcome::Solved:
        return bound + ", and a labeling of " + brief(branch.best)
            + " meets it. That is the best so far, and the branch is closed.";
    case Branch::Outcome::Beaten:
        return bound
            + (branch.bound < branch.best - 1e-6 ? ", which leaves no room for a real gain on "
                                                 : ", so nothing here can beat ")
            + brief(branch.best) + ". The branch is closed.";
    case Branch::Outcome::Impossible:
        return start + " no labeling is allowed. The branch is closed.";
    case Branch::Outcome::HandedOver:
        break;
    }
    return bound + ". The tree has grown too large to show, and the usual search takes over.";
}

} // namespace tightrope
