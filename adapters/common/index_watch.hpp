#pragma once

#include <string>

namespace tseed::app {

// An index is searched where it lies. If `cp` writes over it, the search reads pages that are gone or hold other data,
// and may crash, loop or go wrong in silence.

/// From now on, a change to this file ends the process with status 1 and a message.
void watch_index(const std::string& path);

/// Ends the process if the index has changed. Whatever was worked out before this returns came from the old bytes.
void end_if_index_changed();

}  // namespace tseed::app
