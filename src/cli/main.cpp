// The advecta command. Exits with 0 on success, 1 on failure and 2 on wrong usage.
#include <CLI/CLI.hpp>
#include <advecta/error.hpp>
#include <charconv>
#include <cmath>
#include <cstdio>

#include "src/cli/commands.h"

namespace advecta::cli {
namespace {

// Counts may be written as 1e6.
CLI::Validator whole_number(int64_t least, int64_t most, int64_t multiple = 1) {
  const auto rewrite = [=](std::string& text) -> std::string {
    double number = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    const bool in_range =
        number >= static_cast<double>(least) && number <= static_cast<double>(most);
    if (error != std::errc() || *end != '\0' || !in_range || std::fmod(number, multiple) != 0) {
      const std::string kind =
          multiple == 1 ? "a whole number" : "a multiple of " + std::to_string(multiple);
      return text + " is not " + kind + " from " + std::to_string(least) + " to " +
             std::to_string(most);
    }
    text = std::to_string(static_cast<int64_t>(number));
    return "";
  };
  return {rewrite, ""};
}

CLI::Validator finite_number() {
  const auto check = [](const std::string& text) {
    return std::isfinite(std::strtod(text.c_str(), nullptr)) ? "" : text + " is not finite";
  };
  return {check, ""};
}

void add_compare(CLI::App& app, ComparisonSetup& setup, bool& json) {
  CLI::App* command = app.add_subcommand(
      "compare", "Measure the error and speed of every method and mode, beside FFTW");
  command->option_defaults()->always_capture_default();
  command->add_option("-n,--size", setup.size, "Values in a line: a multiple of 4, for dG's cells")
      ->transform(whole_number(4, 1 << 30, 4));
  command->add_option("--lines", setup.lines, "Lines in the batch")
      ->transform(whole_number(1, 1 << 30));
  command->add_option("--steps", setup.steps, "Steps to take")
      ->transform(whole_number(1, int64_t{1} << 40));
  command
      ->add_option("--shift", setup.shift,
                   "The first line's step in grid points; the last line's is a quarter longer")
      ->check(finite_number());
  command->add_option("--type", setup.dtype, "The stored type")
      ->check(CLI::IsMember({"float64", "float32"}));
  command->add_option("--threads", setup.threads, "The most threads to use; 0 for all")
      ->transform(whole_number(0, 4096));
  command->add_flag("--json", json, "Print JSON instead of a table");
  command->callback([&] { print_comparison(setup, json); });
}

int run(int argc, char** argv) {
  CLI::App app("Advects the lines of N-dimensional arrays, fast and without drift.", "advecta");
  app.set_version_flag("--version", advecta_version());
  app.require_subcommand(0, 1);
  bool json = false;
  ComparisonSetup setup;
  add_compare(app, setup, json);
  CLI::App* info =
      app.add_subcommand("info", "Show the version and the SIMD targets that this machine runs");
  info->add_flag("--json", json, "Print JSON");
  info->callback([&] { print_info(json); });
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }
  if (app.get_subcommands().empty()) {
    std::fputs(app.help().c_str(), stderr);
    return 2;
  }
  if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0)
    throw std::runtime_error("cannot write to standard output");
  return 0;
}

}  // namespace
}  // namespace advecta::cli

int main(int argc, char** argv) {
  try {
    return advecta::cli::run(argc, argv);
  } catch (const std::bad_alloc&) {
    std::fputs("advecta: out of memory\n", stderr);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "advecta: %s\n", error.what());
  }
  return 1;
}
