#include "app/common/alternative_arguments.h"
#include "app/common/interrupts.h"
#include "app/common/solve_arguments.h"
#include "app/gui/main_window.h"
#include "app/gui/session/session.h"
#include "app/gui/session/workbench.h"
#include "core/support/input_error.h"
#include "core/support/numbers.h"
#include "widgets/export.h"
#include "widgets/film/film_files.h"
#include "widgets/panels/alternatives_panel.h"
#include "widgets/panels/options_form.h"
#include "widgets/theme.h"

#include <QApplication>
#include <QBuffer>
#include <QSettings>
#include <algorithm>
#include <array>
#include <csignal>
#include <fmt/core.h>

namespace tightrope
{
namespace
{

struct Request {
    ModelSource source;
    Options options;
    AlternativesWanted alternatives;
    bool solves = false;
    bool slow = false;
    std::optional<bool> dark;
    std::optional<Question> question;
    std::string photograph;
    std::string screenshot;
    std::string output;
    std::string runFile;
    std::string animation;
    bool animatesBounds = false;

    bool isUnattended() const { return !screenshot.empty() || !animation.empty(); }
};

void chooseDisplay(const Request& request)
{
    if (qEnvironmentVariableIsSet("QT_QPA_PLATFORM") || !qEnvironmentVariableIsEmpty("DISPLAY")
        || !qEnvironmentVariableIsEmpty("WAYLAND_DISPLAY"))
        return;
    if (!request.isUnattended())
        throw InputError("there is no display; use --screenshot, or the tightrope command");
    qputenv("QT_QPA_PLATFORM", "offscreen");
}

void saveScreenshot(MainWindow& window, const std::string& path)
{
    QBuffer png;
    window.screenshot().save(&png, "PNG");
    writeFile(path, std::string_view(png.data().constData(), png.data().size()));
}

/// Returns the exit code.
int printOutcome(const MainWindow& window)
{
    if (!window.session().hasResult())
        return ExitDone;
    const Result& result = *window.session().state.run()->result;
    fmt::print("{}: energy {}, lower bound {}, {} nodes in B after {} round(s)\n", statusName(result.status),
               formatEnergy(result.energy), formatEnergy(result.lowerBound), result.hardNodes, result.rounds.size());
    return wasCutShort(result.status) ? ExitCutShort : ExitDone;
}

/// Runs until nothing is going on any more. Returns false if it was interrupted, and throws InputError at a failure.
bool runUntilIdle(Session& session)
{
    QString failure;
    QTimer watcher;
    QObject::connect(&session, &Session::failed, &watcher, [&failure](const QString& message) { failure = message; });
    QObject::connect(&watcher, &QTimer::timeout, [&] {
        if (session.isIdle())
            QApplication::exit();
    });
    watcher.start(20);
    if (QApplication::exec() != 0)
        return false;
    if (!failure.isEmpty())
        throw InputError(failure.toStdString());
    return true;
}

int runUnattended(MainWindow& window, const Request& request)
{
    window.setShowsErrors(false);
    if (!runUntilIdle(window.session()))
        return ExitCutShort;
    if (!request.screenshot.empty())
        saveScreenshot(window, request.screenshot);
    if (!request.animation.empty()) {
        if (!window.session().hasResult())
            throw InputError("--animation needs a run: give a model and --solve, or a saved run");
        window.session().saveFilm(fromPath(request.animation), request.animatesBounds);
        if (!runUntilIdle(window.session()))
            return ExitCutShort;
    }
    return printOutcome(window);
}

void goOnWhenFinished(Session& session, const Request& request)
{
    QObject::connect(
        &session.control, &RunControl::finished, &session,
        [&session, &request] {
            if (!request.output.empty() && session.state.run()->result->energy < forbidden)
                session.files.saveLabeling(fromPath(request.output));
            if (!request.runFile.empty())
                session.files.saveRun(fromPath(request.runFile));
            if (request.alternatives.margins)
                session.state.setColouring(Colouring::ExactMargin,
                                           request.alternatives.list.asksAnything() ? std::optional(Question::Answer)
                                                                                    : std::nullopt);
            if (request.alternatives.list.asksAnything()) {
                session.workbench->alternatives->setRequest(request.alternatives.list);
                session.workbench->goTo("Alternatives");
                session.alternatives.list(request.alternatives.list);
            }
        },
        Qt::SingleShotConnection);
}

int runWindow(const Request& request, char* program, const std::stop_token& interrupted)
{
    request.alternatives.check(request.options);
    chooseDisplay(request);
    checkOutputs(request.source, {request.screenshot, request.output, request.runFile, request.animation});
    if (!request.animation.empty())
        checkFilmPath(request.animation);
    else if (request.animatesBounds)
        throw InputError("--with-bounds needs --animation");

    int count = 1;
    const QApplication application(count, &program);
    QApplication::setOrganizationName("tightrope");
    QApplication::setApplicationName("tightrope");
    QApplication::setDesktopFileName("tightrope");
    const bool systemIsDark = theme::isDark();
    QApplication::setStyle("Fusion");
    theme::apply(request.dark.value_or(QSettings().value("dark", systemIsDark).toBool()));

    MainWindow window;
    Session& session = window.session();
    session.workbench->options->setOptions(request.options);
    window.setSlowMotion(request.slow);
    if (!request.isUnattended())
        window.restoreLayout();
    goOnWhenFinished(session, request);
    QObject::connect(
        &session.files, &DocumentFiles::fileOpened, &session,
        [&session, &request] {
            if (!request.photograph.empty())
                session.companions.loadPhotograph(fromPath(request.photograph));
            if (request.question)
                session.ask(*request.question);
        },
        Qt::SingleShotConnection);
    if (request.source.path.empty())
        session.showStartPage();
    else
        session.open(request.source, request.solves);
    QObject::connect(&session, &Session::failed, &session, [&session] {
        if (session.currentIndex() == 0)
            session.showStartPage();
    });
    window.show();
    const std::stop_callback quitOnSignal(interrupted, [] {
        QMetaObject::invokeMethod(
            qApp, [] { QApplication::exit(ExitCutShort); }, Qt::QueuedConnection);
    });
    return request.isUnattended() ? runUnattended(window, request) : QApplication::exec();
}

} // namespace
} // namespace tightrope

int main(int argc, char** argv)
{
    using namespace tightrope;
    std::signal(SIGXFSZ, SIG_IGN);
    const Interrupts interrupts;
    Request request;
    const auto takeTheme = [&request](const std::string& name) {
        if (name != "light" && name != "dark")
            throw InputError("--theme takes light or dark, not " + excerpt(name));
        request.dark = name == "dark";
    };
    const auto takeWorkspace = [&request](const std::string& name) {
        constexpr std::array names{"algorithm", "answer", "tightness"};
        const auto* found = std::ranges::find(names, name);
        if (found == names.end())
            throw InputError("--workspace takes algorithm, answer or tightness, not " + excerpt(name));
        request.question = static_cast<Question>(found - names.begin());
    };

    const Arguments own{
        {"FILE", "FILE", "A model, a saved run, or a folder of models",
         [&request](const std::string& text) { request.source.setPath(text); }},
        flag("--solve", "Start solving at once", request.solves),
        flag("--slow", "Start in slow motion", request.slow),
        textOption("--screenshot", "PNG", "Save the whole window when the run has ended, and exit", request.screenshot),
        textOption("--animation", "OUT.gif", "Save the run as a GIF, or for OUT.png as numbered frames, and exit",
                   request.animation),
        flag("--with-bounds", "Put the bounds below the graph in the animation", request.animatesBounds),
        {"--theme", "light|dark", "By default, the last one chosen", takeTheme},
        {"--workspace", "NAME", "algorithm, answer or tightness; the last two solve at once", takeWorkspace},
        textOption("--photograph", "PICTURE", "What a model of pixels was made from, to show the labels over it",
                   request.photograph),
        textOption("--output", "FILE", "Write the first run's labeling", request.output),
        textOption("--save-run", "FILE.h5", "Save the first run", request.runFile),
    };
    const Arguments all = own + readingArguments(request.source) + fixingArguments(request.source)
        + likelihoodArguments(request.source) + weightArguments(request.source) + truthArguments(request.source)
        + optionArguments(request.options) + request.alternatives.arguments();
    return runProgram({"tightrope-gui", "Shows how the best labeling of a graphical model is found.", all,
                       [&] { return runWindow(request, argv[0], interrupts.token()); }},
                      {}, argc, argv);
}
