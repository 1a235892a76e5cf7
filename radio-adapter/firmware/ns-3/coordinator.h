// A plain coordinator on a serial line. It always listens, acknowledges data frames, and sends with
// CSMA-CA. It knows nothing of schedules or handshakes.
#pragma once

#include "radio.h"

#include <deque>

class Coordinator {
public:
  enum class Delivery {
    Acknowledged,
    NoAck,
    ChannelBusy
  };

  explicit Coordinator(const RadioProfile &profile);

  // Each order gets one outcome, in their order.
  void send(uint16_t to, const Bytes &payload);

  Radio radio;
  // These two come as the bytes reach the gateway.
  std::function<void(uint16_t from, int rssiDbm, const Bytes &payload)> onData;
  std::function<void(Delivery)> onOutcome;

private:
  void begin();
  void backOff();
  void assess();
  void finish(Delivery delivery);
  void receive(const Bytes &frame, int rssiDbm);
  void tellGateway(size_t bytes, const std::function<void()> &news);

  const RadioProfile &profile_;
  ns3::Ptr<ns3::UniformRandomVariable> chance_;
  std::deque<Bytes> frames_;
  ns3::Time upwardFreeAt_, downwardFreeAt_;
  ns3::EventId ackTimeout_;
  uint8_t sequence_ = 0;
  int retries_ = 0, backoffs_ = 0;
};
