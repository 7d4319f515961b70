#include "app/common/arguments.h"

#include "core/io/text/tokenizer.h"

#include <CLI/CLI.hpp>
#include <cstdio>

namespace tightrope
{
namespace
{

void declare(CLI::App& parser, const Arguments& arguments)
{
    using Count = Argument::Count;
    for (const Argument& argument : arguments) {
        if (argument.value.empty()) {
            parser.add_flag_callback(
                argument.name, [&argument] { argument.take(""); }, argument.help);
            continue;
        }
        const auto takeAll = [&argument](const std::vector<std::string>& values) {
            std::for_each(values.begin(), values.end(), argument.take);
        };
        CLI::Option* option = argument.count == Count::Any || argument.count == Count::OneOrMore
            ? parser.add_option_function<std::vector<std::string>>(argument.name, takeAll, argument.help)
                  ->allow_extra_args(!argument.name.starts_with('-'))
            : parser.add_option_function<std::string>(argument.name, argument.take, argument.help);
        option->type_name(argument.name.starts_with('-') ? argument.value : "")
            ->required(argument.count == Count::Required || argument.count == Count::OneOrMore);
    }
}

int fail(const Command& program, const std::string& message, int code)
{
    std::fprintf(stderr, "%s: %s\n", program.name.c_str(), message.c_str());
    return code;
}

} // namespace

Argument flag(std::string name, std::string help, bool& target)
{
    return {std::move(name), "", std::move(help), [&target](const std::string&) { target = true; }};
}

Argument textOption(std::string name, std::string value, std::string help, std::string& target)
{
    return {std::move(name), std::move(value), std::move(help), [&target](const std::string& text) { target = text; }};
}

Argument positional(std::string name, std::string help, std::string& target)
{
    Argument argument = textOption(std::move(name), "TEXT", std::move(help), target);
    argument.count = Argument::Count::Required;
    return argument;
}

Argument wholeOption(const std::string& name, std::string help, int minimum, int maximum, std::function<void(int)> take)
{
    return {name, "N", std::move(help), [=, take = std::move(take)](const std::string& text) {
                take(Tokenizer::toInteger(text, "the whole number for " + name, minimum, maximum));
            }};
}

Arguments operator+(Arguments first, const Arguments& second)
{
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

int runProgram(const Command& program, const std::vector<Command>& subcommands, int argc, const char* const* argv)
{
    CLI::App parser(program.help, program.name);
    parser.set_version_flag("--version", program.name + " " TIGHTROPE_VERSION);
    parser.require_subcommand(0, 1);
    declare(parser, program.arguments);
    for (const Command& command : subcommands)
        declare(*parser.add_subcommand(command.name, command.help)->fallthrough(), command.arguments);
    try {
        parser.parse(argc, argv);
        const auto chosen = std::find_if(subcommands.begin(), subcommands.end(),
                                         [&](const Command& command) { return parser.got_subcommand(command.name); });
        if (chosen == subcommands.end() && !program.run)
            return fail(program, "a subcommand is required\n\n" + parser.help(), ExitBadInput);
        const int code = chosen != subcommands.end() ? chosen->run() : program.run();
        return std::fflush(stdout) == 0 ? code : fail(program, "cannot write to standard output", ExitFailure);
    } catch (const CLI::Success& request) {
        return parser.exit(request);
    } catch (const CLI::ParseError& error) {
        return fail(program, std::string(error.what()) + "\nRun with --help for the usage.", ExitBadInput);
    } catch (const InputError& error) {
        return fail(program, error.what(), ExitBadInput);
    } catch (const std::bad_alloc&) {
        return fail(program, "there is not enough memory", ExitCutShort);
    } catch (const std::exception& error) {
        return fail(program, std::string("internal failure: ") + error.what(), ExitFailure);
    }
}

} // namespace tightrope
