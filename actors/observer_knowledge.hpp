#pragma once

#include "actors/simulation.hpp"
#include "adversary/privacy/observer/knowledge.hpp"

namespace dapac {

/// What of a run's settings an observer of these servers may know.
ObserverKnowledge observer_knowledge(const SimulationSettings& settings,
                                     const std::vector<ServerId>& watched);

}  // namespace dapac
