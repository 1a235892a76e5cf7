// One node: the firmware, with ns-3's radio, a crystal, a flash and a battery as its port.
#pragma once

#include "crystal.h"
#include "dormouse_node.h"
#include "radio.h"

#include <openssl/evp.h>

#include <array>
#include <ostream>

class Mote {
public:
  Mote(const dn_config &config, const RadioProfile &profile, double crystalPpm, const Bytes &keys);
  Mote(const Mote &) = delete;
  Mote &operator=(const Mote &) = delete;

  void fitBattery(double joules, double charge);
  // A node that is running starts afresh, with nothing but its flash.
  void boot();
  void kill();
  void read(int32_t serial, bool critical);
  // One line of ground truth, in the order that the gateway's side reads it.
  void describe(std::ostream &out);

  Radio radio;
  std::function<void()> onEmpty;
  // It sends a frame without a reading, and not for a second time.
  std::function<void()> onControlFrame;

private:
  // In the order of the gateway's Cause. A receiver's cause shows only once its exchange is over.
  enum Cause {
    Sleep,
    Listen,
    Sync,
    Discovery,
    Data,
    Control,
    Causes,
    Receiving = Causes
  };

  static const dn_port PORT;
  static Mote &of(void *context) {
    return *static_cast<Mote *>(context);
  }

  void run();
  void everyMinute();
  void receive(const Bytes &frame, int rssiDbm, ns3::Time began);
  void transmit(const Bytes &frame, int dbm);
  void tag(dm_key key, const uint8_t *message, size_t size, uint8_t *into);
  void measure(dm_measurements *now);
  Cause cause() const;
  void bill();
  double joulesLeft() const;

  const dn_config config_;
  dn_node node_{};
  Crystal crystal_;
  ns3::Ptr<ns3::UniformRandomVariable> chance_;
  std::array<EVP_MAC_CTX *, 2> keys_{};
  Bytes flash_;
  bool running_ = false;
  int lastSequence_ = -1;
  dn_us timerAt_ = -1;
  ns3::EventId timer_, minute_;

  double capacityJoules_ = 0, initialJoules_ = 0;
  std::array<double, Causes + 1> joules_{};
  Cause cause_ = Sleep, received_ = Sync;
  ns3::Time billedUntil_, powered_;
};
