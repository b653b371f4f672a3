#pragma once

// The jobs, and all that they take. The other headers are for one part of the library.
#include "sqlxml/base/file.hpp"
#include "sqlxml/base/version.hpp"
#include "sqlxml/engine/file_jobs.hpp"
#include "sqlxml/mapping/identifier.hpp"
#include "sqlxml/sources/memory_source.hpp"
