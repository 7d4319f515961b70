#include "widgets/pages/start_page.h"

#include "core/support/ranges.h"
#include "widgets/theme.h"

#include <QGridLayout>
#include <QLabel>
#include <QPushButton>
#include <QToolButton>

namespace tightrope
{

StartPage::StartPage(const std::vector<Entry>& samples, const std::vector<Entry>& lessons, QWidget* parent)
    : QWidget(parent)
{
    auto* grid = new QGridLayout;
    grid->setHorizontalSpacing(14);
    int row = 0;
    const auto addAcross = [&](QLabel* label, int spaceAbove) {
        label->setContentsMargins(0, spaceAbove, 0, 0);
        grid->addWidget(label, row++, 0, 1, sizeOf(samples));
    };
    const auto addCard = [&](QAbstractButton* button, const Entry& entry, int column) {
        button->setObjectName(entry.name);
        button->setText(entry.title);
        button->setCursor(Qt::PointingHandCursor);
        button->setFixedWidth(thumbnailSize.width() + 12);
        QLabel* summary = theme::mutedLabel(entry.summary);
        summary->setFixedWidth(button->width());
        grid->addWidget(button, row, column);
        grid->addWidget(summary, row + 1, column, Qt::AlignTop);
    };
    addAcross(theme::headingLabel("Tightrope", 2.4), 0);
    addAcross(theme::mutedLabel("Finds the provably best labeling of a graphical model, and shows where and why it is "
                                "hard. Open or drop a model file, or begin here."),
              0);

    addAcross(theme::headingLabel("Samples", 1.25), 22);
    QPixmap blank(thumbnailSize);
    blank.fill(Qt::transparent);
    for (int index = 0; index < sizeOf(samples); ++index) {
        QToolButton* card = m_cards.emplace_back(new QToolButton);
        card->setToolButtonStyle(Qt::ToolButtonTextUnderIcon);
        card->setIconSize(thumbnailSize);
        card->setIcon(blank);
        addCard(card, samples[index], index);
        connect(card, &QToolButton::clicked, this, [this, index] { emit sampleChosen(index); });
    }
    row += 2;
    addAcross(theme::headingLabel("Lessons", 1.25), 22);
    std::vector<Entry> entries = lessons;
    entries.push_back({"drawYourOwn", "Draw your own", "Build a model with the mouse."});
    for (int index = 0; index < sizeOf(entries); ++index) {
        auto* button = new QPushButton;
        button->setMinimumHeight(34);
        row += index > 0 && index % sizeOf(samples) == 0 ? 2 : 0;
        addCard(button, entries[index], index % sizeOf(samples));
        if (index < sizeOf(lessons))
            connect(button, &QPushButton::clicked, this, [this, index] { emit lessonChosen(index); });
        else
            connect(button, &QPushButton::clicked, this, &StartPage::drawingChosen);
    }

    auto* layout = new QGridLayout(this);
    layout->addLayout(grid, 1, 1);
    for (const int edge : {0, 2}) {
        layout->setColumnStretch(edge, 1);
        layout->setRowStretch(edge, 2 + edge / 2);
    }
}

void StartPage::setThumbnail(int sample, const QPixmap& picture)
{
    m_cards[sample]->setIcon(picture);
}

} // namespace tightrope
