// ns-3's IEEE 802.15.4 PHY with what a transceiver adds to it: a crystal that takes time to start,
// an address filter, acknowledgements, and a meter.
#pragma once

#include <ns3/lr-wpan-phy.h>
#include <ns3/nstime.h>
#include <ns3/packet.h>
#include <ns3/random-variable-stream.h>
#include <ns3/spectrum-channel.h>

#include <functional>
#include <map>
#include <vector>

using Bytes = std::vector<uint8_t>;

constexpr uint16_t PAN_ID = 0x3332;

struct RadioProfile {
  std::map<int, double> transmitMw; // by dBm
  double receiveMw = 0, idleMw = 0, sleepMw = 0;
  int sensitivityDbm = 0;
  ns3::Time wakeUp;

  int fullDbm() const {
    return transmitMw.rbegin()->first;
  }
};

class Radio;

// What becomes of a full-power frame on its way to one receiver.
struct Path {
  Radio *to;
  double rssiDbm, delivery;
  double decodedDb, sensedDb; // how much weaker the frame could be
  bool fades;                 // whether delivery falls evenly over decodedDb, or only at its end
};

class Radio {
public:
  Radio(uint16_t address, const RadioProfile &profile);

  void listen(bool on);
  bool channelClear() const;
  void transmit(const Bytes &frame, int dbm);
  // Stops at once, as a node does that loses its power.
  void cutPower();
  double drawMw() const;

  const uint16_t address;
  std::vector<Path> paths;
  // The share of its frames, heard or sent, that interference leaves.
  double undisturbed = 1;

  std::function<void(const Bytes &frame, int rssiDbm, ns3::Time began)> onFrame;
  std::function<void()> onSent;
  // Comes just before the draw changes.
  std::function<void()> onChange = [] {};

private:
  class Antenna;
  enum class State {
    Off,
    Listening,
    Receiving,
    Turning,
    Transmitting
  };

  struct Signal {
    double rssiDbm, delivery;
    ns3::Time began, ends;
  };

  void enter(State next);
  void send(const Bytes &frame, int dbm);
  void radiate(ns3::Ptr<ns3::SpectrumSignalParameters> signal);
  void arrive(const ns3::Ptr<ns3::SpectrumSignalParameters> &signal, const Signal &facts);
  void interfere(const ns3::Ptr<ns3::SpectrumSignalParameters> &signal, const Signal &facts);
  void resetPhy();
  void onPhyState(ns3::LrWpanPhyEnumeration before, ns3::LrWpanPhyEnumeration now);
  void onPhyReady(ns3::LrWpanPhyEnumeration status);
  void onPhySent(ns3::LrWpanPhyEnumeration status);
  void onPhyFrame(uint32_t size, ns3::Ptr<ns3::Packet> packet, uint8_t quality);
  void afterSending();
  void afterReceiving(ns3::Ptr<ns3::Packet> packet, Signal facts);
  void afterSignal();

  const RadioProfile &profile_;
  ns3::Ptr<ns3::LrWpanPhy> phy_;
  ns3::Ptr<ns3::UniformRandomVariable> chance_;
  State state_ = State::Off;
  bool wanted_ = false, acknowledging_ = false;
  int dbm_ = 0;
  ns3::Ptr<ns3::Packet> outgoing_;
  ns3::EventId step_, overdue_;
  ns3::Time readyAt_, busyUntil_;
  std::vector<std::pair<ns3::Ptr<ns3::SpectrumSignalParameters>, Signal>> sleptThrough_;
  Signal locked_{};
};
