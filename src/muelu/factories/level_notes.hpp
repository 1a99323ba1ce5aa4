// The fallbacks taken on a level. They outlive a setup, since a reuse builds only some parts again.
#ifndef RBAMG_MUELU_FACTORIES_LEVEL_NOTES_HPP
#define RBAMG_MUELU_FACTORIES_LEVEL_NOTES_HPP

#include <algorithm>
#include <string>
#include <vector>

namespace RBAMG {

class LevelNotes {
public:
  struct Note {
    std::string topic, text;
  };

  // For what holds whatever the values are.
  void add(const std::string &text) { set(text, text); }

  // Replaces an earlier setup's note on the topic. An empty text only takes that back.
  void set(const std::string &topic, const std::string &text) {
    const auto isOnTopic = [&](const Note &note) { return note.topic == topic; };
    notes_.erase(std::remove_if(notes_.begin(), notes_.end(), isOnTopic), notes_.end());
    if (!text.empty()) {
      notes_.push_back({topic, text});
    }
  }

  void clear() { notes_.clear(); }
  const std::vector<Note> &all() const { return notes_; }

private:
  std::vector<Note> notes_;
};

} // namespace RBAMG
#endif
