#pragma once

#include "app/gui/session/background_lane.h"
#include "widgets/state/document.h"

namespace tightrope
{

class StartPage;

/// Solves the samples in the background, and puts their pictures on the start page.
class Thumbnails : public QObject
{
    Q_OBJECT

public:
    explicit Thumbnails(StartPage& page, QObject* parent = nullptr)
        : QObject(parent)
        , m_page(page)
    {
    }

    /// Solves them the first time, and afterwards only draws them again, as after a change of theme.
    void update();
    bool isBusy() const { return m_lane.isBusy(); }

private:
    void draw(int index);

    StartPage& m_page;
    std::vector<std::pair<Document, std::shared_ptr<Run>>> m_solved;
    BackgroundLane m_lane;
};

} // namespace tightrope
