#include "base/version.hpp"

std::string_view dapac::version() { return DAPAC_VERSION; }
