#include "widgets/pages/start_page.h"

#include "core/support/ranges.h"
#include "widgets/theme.h"

#include <QGridLayout>
#include <QLabel>
#include <QPushButton>
#include <QToolButton>

namespace tightrope
{

namespace
{

constexpr int lessonsPerRow = 4;

QGridLayout* cardGrid()
{
    auto* grid = new QGridLayout;
    grid->setHorizontalSpacing(12);
    return grid;
}

void addCard(QGridLayout& grid, QAbstractButton* button, const StartPage::Entry& entry, int index, int perRow)
{
    button->setObjectName(entry.name);
    button->setText(entry.title);
    button->setCursor(Qt::PointingHandCursor);
    QLabel* summary = theme::mutedLabel(entry.summary);
    summary->setMaximumWidth(button->maximumWidth());
    grid.addWidget(button, index / perRow * 2, index % perRow);
    grid.addWidget(summary, index / perRow * 2 + 1, index % perRow, Qt::AlignTop);
    grid.setColumnStretch(index % perRow, 1);
}

} // namespace

StartPage::StartPage(const std::vector<Entry>& samples, const std::vector<Entry>& lessons, QWidget* parent)
    : QWidget(parent)
{
    QGridLayout* sampleCards = cardGrid();
    QPixmap blank(thumbnailSize);
    blank.fill(Qt::transparent);
    for (int index = 0; index < sizeOf(samples); ++index) {
        QToolButton* card = m_cards.emplace_back(new QToolButton);
        card->setToolButtonStyle(Qt::ToolButtonTextUnderIcon);
        card->setIconSize(thumbnailSize);
        card->setIcon(blank);
        card->setFixedWidth(thumbnailSize.width() + 12);
        addCard(*sampleCards, card, samples[index], index, sizeOf(samples));
        connect(card, &QToolButton::clicked, this, [this, index] { emit sampleChosen(index); });
    }
    QGridLayout* lessonCards = cardGrid();
    std::vector<Entry> entries = lessons;
    entries.push_back({"drawYourOwn", "Draw your own", "Build a model with the mouse."});
    for (int index = 0; index < sizeOf(entries); ++index) {
        auto* button = new QPushButton;
        button->setMinimumHeight(34);
        addCard(*lessonCards, button, entries[index], index, lessonsPerRow);
        if (index < sizeOf(lessons))
            connect(button, &QPushButton::clicked, this, [this, index] { emit lessonChosen(index); });
        else
            connect(button, &QPushButton::clicked, this, &StartPage::drawingChosen);
    }

    auto* page = new QVBoxLayout;
    page->addWidget(theme::headingLabel("Tightrope", 2.4));
    page->addWidget(theme::mutedLabel("Finds the provably best labeling of a graphical model, and shows where and why "
                                      "it is hard. Open or drop a model file, or begin here."));
    for (const auto& [title, cards] : {std::pair("Samples", sampleCards), {"Lessons", lessonCards}}) {
        page->addSpacing(18);
        page->addWidget(theme::headingLabel(title, 1.25));
        page->addLayout(cards);
    }
    auto* layout = new QGridLayout(this);
    layout->addLayout(page, 1, 1);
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
