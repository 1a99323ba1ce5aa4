// Remembers which object something was made for, without keeping that object alive.
#ifndef RBAMG_MUELU_FACTORIES_IDENTITY_HPP
#define RBAMG_MUELU_FACTORIES_IDENTITY_HPP

#include <Teuchos_RCP.hpp>

namespace RBAMG {

// An address will not do: a freed one comes back, and on some ranks only.
template <class Object>
class Identity {
public:
  Identity() = default;
  explicit Identity(const Teuchos::RCP<Object> &object) : object_(object.create_weak()) {}

  bool isAlive() const { return object_.strong_count() > 0; }
  bool is(const Teuchos::RCP<Object> &other) const {
    return isAlive() && object_.get() == other.get();
  }

private:
  Teuchos::RCP<Object> object_;
};

} // namespace RBAMG
#endif
