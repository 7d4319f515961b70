#pragma once

#include "core/study/record.h"

#include <QWidget>

class QAbstractItemModel;
class QCheckBox;
class QLabel;
class QLineEdit;
class QProgressBar;
class QPushButton;
class QSortFilterProxyModel;
class QSpinBox;

namespace tightrope
{

class RowsModel;
class StudyPlots;
class TightnessView;

/// Several methods on a folder of models: a live table, and the study's plots. It runs nothing itself.
class DatasetsPage : public QWidget
{
    Q_OBJECT

public:
    explicit DatasetsPage(QWidget* parent = nullptr);

    QString modelFolder() const;
    QString resultFolder() const;
    QStringList methods() const;
    double timeLimit() const;
    bool appliesEvidence() const;
    bool explains() const;
    void setModelFolder(const QString& folder);

    void setRecords(std::vector<Record> records);
    void addRecord(const Record& record);
    void setRunning(bool running);
    void showProgress(int done, int total, const QString& job);

    const std::vector<Record>& records() const { return m_records; }
    const QAbstractItemModel& table() const;
    StudyPlots& plots() const { return *m_plots; }

    TightnessView& tightness() const { return *m_tightness; }

signals:
    void browseRequested();
    void runRequested();
    void stopRequested();
    void tablesRequested();
    void replayRequested(const QString& runFile);

private:
    QLayout* makeControls();
    /// Unless the user has typed one.
    void suggestResultFolder();

    std::vector<Record> m_records;
    QLineEdit* m_models;
    QLineEdit* m_results;
    QSpinBox* m_limit;
    QCheckBox* m_evidence;
    QCheckBox* m_explains;
    std::vector<QCheckBox*> m_methods;
    QPushButton* m_run;
    QPushButton* m_stop;
    QProgressBar* m_progress;
    QLabel* m_note;
    RowsModel* m_rows;
    QSortFilterProxyModel* m_sorted;
    StudyPlots* m_plots;
    TightnessView* m_tightness;
};

} // namespace tightrope
