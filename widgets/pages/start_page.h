#pragma once

#include <QWidget>

class QToolButton;

namespace tightrope
{

/// The samples as pictures, and the lessons. One click opens each.
class StartPage : public QWidget
{
    Q_OBJECT

public:
    struct Entry {
        QString name;
        QString title;
        QString summary;
    };

    static constexpr QSize thumbnailSize{152, 130};

    StartPage(const std::vector<Entry>& samples, const std::vector<Entry>& lessons, QWidget* parent = nullptr);

    void setThumbnail(int sample, const QPixmap& picture);

signals:
    void sampleChosen(int index);
    void lessonChosen(int index);
    void drawingChosen();

private:
    std::vector<QToolButton*> m_cards;
};

} // namespace tightrope
