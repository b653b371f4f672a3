#pragma once

#include <concepts>
#include <variant>

namespace sqlxml {

/// Joins lambdas into one visitor for std::visit.
template <class... Lambdas>
struct Overloaded : Lambdas... {
  using Lambdas::operator()...;
};

template <class... Lambdas>
Overloaded(Lambdas...) -> Overloaded<Lambdas...>;

/// Lets one lambda take several alternatives by name, as in `[](const AnyOf<DateType, TimeType> auto&)`. A
/// visitor over SQL types has no plain `auto` lambda, so that the compiler reports each one that lacks a new
/// type.
template <class Type, class... Listed>
concept AnyOf = (std::same_as<Type, Listed> || ...);

/// A std::visit that the compiler can inline, for the row loop. The standard one calls through a table of
/// function pointers once a variant has more than eleven alternatives.
template <class Visitor, class... Alternatives>
[[gnu::always_inline]] inline decltype(auto) visit_inline(const Visitor& visitor,
                                                          const std::variant<Alternatives...>& variant) {
  static_assert(sizeof...(Alternatives) == 15, "there is a case for each");
  switch (variant.index()) {
    case 0: return visitor(std::get<0>(variant));
    case 1: return visitor(std::get<1>(variant));
    case 2: return visitor(std::get<2>(variant));
    case 3: return visitor(std::get<3>(variant));
    case 4: return visitor(std::get<4>(variant));
    case 5: return visitor(std::get<5>(variant));
    case 6: return visitor(std::get<6>(variant));
    case 7: return visitor(std::get<7>(variant));
    case 8: return visitor(std::get<8>(variant));
    case 9: return visitor(std::get<9>(variant));
    case 10: return visitor(std::get<10>(variant));
    case 11: return visitor(std::get<11>(variant));
    case 12: return visitor(std::get<12>(variant));
    case 13: return visitor(std::get<13>(variant));
    default: return visitor(std::get<14>(variant));
  }
}

}  // namespace sqlxml
