#pragma once

/// \file
/// Reaches the few private members of Trilinos' classes that nothing public reveals.

namespace HiSchur {

/// An explicit instantiation may name a private member. This one then defines the function
/// memberOf(Name), which `Name` must declare as its friend.
template <class Name, auto Member>
struct PrivateMember {
  friend typename Name::Pointer memberOf(Name /*name*/) { return Member; }
};

}  // namespace HiSchur
