// A 32,768 Hz crystal with an error of its own, which wanders with the temperature.
#pragma once

#include <ns3/random-variable-stream.h>
#include <ns3/simulator.h>

#include <cmath>

class Crystal {
public:
  explicit Crystal(double tolerancePpm) {
    ns3::Ptr<ns3::UniformRandomVariable> any = ns3::CreateObject<ns3::UniformRandomVariable>();
    error_ = any->GetValue(-tolerancePpm, tolerancePpm) * 1e-6;
    swingSeconds_ = any->GetValue(2, 6) * 3600;
    phase_ = any->GetValue(0, 2 * M_PI);
  }

  void restart() {
    since_ = ns3::Simulator::Now().GetNanoSeconds();
    countedNs_ = 0;
    wander();
  }

  // From -1 to 1. Heating and ventilation make it swing within hours.
  double warmth() const {
    return std::sin(phase_ + 2 * M_PI * ns3::Simulator::Now().GetSeconds() / swingSeconds_);
  }

  // Call this about once a minute.
  void wander() {
    int64_t now = ns3::Simulator::Now().GetNanoSeconds();
    countedNs_ = countedAt(now);
    since_ = now;
    rate_ = 1 + error_ + WANDER * warmth();
  }

  int64_t microsAt(ns3::Time time) const {
    return std::llround(std::floor(countedAt(time.GetNanoSeconds()) / TICK_NS) * TICK_NS / 1e3);
  }

  // Of the first tick at or after a reading.
  ns3::Time timeOf(int64_t micros) const {
    double tick = std::ceil(micros * 1e3 / TICK_NS) * TICK_NS;
    return ns3::NanoSeconds(since_ + std::llround((tick - countedNs_) / rate_) + ROUNDING_NS);
  }

private:
  static constexpr double TICK_NS = 1e9 / 32768;
  static constexpr double WANDER = 3e-6;
  static constexpr int64_t ROUNDING_NS = 10;

  double countedAt(int64_t nanos) const {
    return countedNs_ + (nanos - since_) * rate_;
  }

  double error_, swingSeconds_, phase_;
  double rate_ = 1, countedNs_ = 0;
  int64_t since_ = 0;
};
