#pragma once

#include "widgets/refreshing.h"
#include "widgets/state/view_state.h"

#include <string>
#include <vector>

class QDoubleSpinBox;
class QGridLayout;
class QLabel;
class QLineEdit;
class QPushButton;
class QScrollArea;
class QSlider;

namespace tightrope
{

/// The energy term by term, beside the truth's, with a slider for each weight.
class TermsPanel : public RefreshingWidget
{
    Q_OBJECT

public:
    explicit TermsPanel(ViewState& state, QWidget* parent = nullptr);

    /// Also takes back a scale that has been refused.
    void showTruth();

signals:
    void sweepRequested(const std::string& term);
    void truthFileRequested();
    /// Without a scale, a picture's is guessed.
    void truthChosen(const std::filesystem::path& path, std::optional<double> scale);

protected:
    void refresh() override;

private:
    struct Row {
        std::string term;
        QLabel* energy;
        QLabel* trueEnergy;
        QSlider* slider;
        QLineEdit* field;
        QWidget* sweep;
    };

    QLayout* makeTruthRow();
    void makeRows();
    void addRow(QGridLayout& grid, const std::string& term);
    void askForWeight(const std::string& term, double weight);
    void showWeights();

    ViewState& m_state;
    std::vector<std::string> m_terms;
    std::vector<Row> m_rows;
    /// They take a pass over the model, so they are kept with the labeling that they are of.
    std::vector<TermValue> m_energies;
    Labeling m_pricedLabeling;
    QScrollArea* m_scroller;
    QLabel* m_truthHeading = nullptr;
    QLabel* m_truthName;
    QDoubleSpinBox* m_scale;
    QPushButton* m_offer;
    QPushButton* m_load;
};

} // namespace tightrope
