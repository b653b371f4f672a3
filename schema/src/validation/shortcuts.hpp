#pragma once

#include <cstdint>
#include <string_view>

#include "schema/src/validation/simple_type.hpp"
#include "sqlxml/xml/atom.hpp"

// Quick ways to accept the usual values. They never refuse one: false means that the full check must decide.
namespace sqlxml::validation {

/// Whether the value is valid, is not an ID or a reference to one, and has no white space to normalize. A
/// typed value is not turned into text.
bool is_surely_valid(const SimpleType& type, const Atom& value);

/// Whether `xerces_check` of an atomic type would accept this normalized text.
bool has_usual_form(const SimpleType& type, std::string_view text);

/// Computes `matching_layouts` from the type's patterns.
std::uint64_t find_matching_layouts(const SimpleType& type);

}  // namespace sqlxml::validation
