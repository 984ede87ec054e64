#pragma once

#include <doctest/doctest.h>

#include <advecta/advecta.hpp>
#include <functional>
#include <initializer_list>
#include <string>

namespace advecta::test {

// The action throws an Error with this status, whose message holds all the words.
inline void check_refused(const std::function<void()>& action,
                          std::initializer_list<std::string> words,
                          advecta_status status = ADVECTA_INVALID_ARGUMENT) {
  try {
    action();
    FAIL_CHECK("accepted; expected a refusal that names " << *words.begin());
  } catch (const Error& error) {
    const std::string message = error.what();
    INFO(message);
    CHECK(error.status() == status);
    for (const std::string& word : words)
      CHECK_MESSAGE(message.find(word) != std::string::npos, word);
  }
}

}  // namespace advecta::test
