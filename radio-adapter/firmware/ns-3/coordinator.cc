#include "coordinator.h"

#include <ns3/simulator.h>

using namespace ns3;

namespace {

// The standard's defaults.
constexpr int LEAST_EXPONENT = 3, GREATEST_EXPONENT = 5, MOST_BACKOFFS = 4, MOST_RETRIES = 3;
constexpr int SLOT_US = 320, ACK_WAIT_US = 864;

constexpr size_t HEADER_BYTES = 9;
constexpr uint8_t TYPE_MASK = 7, TYPE_DATA = 1, TYPE_ACK = 2;

// At 115,200 baud, in an XBee's API frame. Returns when the bytes are through.
Time crossLine(Time &freeAt, size_t payloadBytes) {
  freeAt = Max(freeAt, Simulator::Now()) + MicroSeconds(87 * (payloadBytes + 9));
  return freeAt - Simulator::Now();
}

} // namespace

Coordinator::Coordinator(const RadioProfile &profile)
    : radio(0, profile), profile_(profile), chance_(CreateObject<UniformRandomVariable>()) {
  radio.onFrame = [this](const Bytes &frame, int rssiDbm, Time) { receive(frame, rssiDbm); };
  radio.onSent = [this] {
    ackTimeout_ = Simulator::Schedule(MicroSeconds(ACK_WAIT_US), [this] {
      backoffs_ = 0;
      retries_++ < MOST_RETRIES ? backOff() : finish(Delivery::NoAck);
    });
  };
  radio.listen(true);
}

void Coordinator::send(uint16_t to, const Bytes &payload) {
  // A data frame that asks for an ACK, between short addresses in one PAN.
  Bytes frame{0x61, 0x88, sequence_++, PAN_ID & 0xFF, PAN_ID >> 8, uint8_t(to), uint8_t(to >> 8),
              0,    0};
  frame.insert(frame.end(), payload.begin(), payload.end());
  Simulator::Schedule(crossLine(downwardFreeAt_, payload.size()), [this, frame] {
    frames_.push_back(frame);
    if (frames_.size() == 1) {
      begin();
    }
  });
}

void Coordinator::begin() {
  retries_ = backoffs_ = 0;
  backOff();
}

void Coordinator::backOff() {
  int exponent = std::min(LEAST_EXPONENT + backoffs_, GREATEST_EXPONENT);
  Simulator::Schedule(MicroSeconds(SLOT_US * chance_->GetInteger(0, (1 << exponent) - 1)),
                      &Coordinator::assess, this);
}

void Coordinator::assess() {
  if (radio.channelClear()) {
    radio.transmit(frames_.front(), profile_.fullDbm());
  } else if (backoffs_++ < MOST_BACKOFFS) {
    backOff();
  } else {
    finish(Delivery::ChannelBusy);
  }
}

void Coordinator::finish(Delivery delivery) {
  tellGateway(0, [this, delivery] { onOutcome(delivery); });
  frames_.pop_front();
  if (!frames_.empty()) {
    begin();
  }
}

void Coordinator::receive(const Bytes &frame, int rssiDbm) {
  uint8_t type = frame[0] & TYPE_MASK;
  if (type == TYPE_ACK && ackTimeout_.IsRunning() && frame[2] == frames_.front()[2]) {
    ackTimeout_.Cancel();
    finish(Delivery::Acknowledged);
  } else if (type == TYPE_DATA) {
    uint16_t from = frame[HEADER_BYTES - 1] << 8 | frame[HEADER_BYTES - 2];
    Bytes payload(frame.begin() + HEADER_BYTES, frame.end());
    tellGateway(payload.size(), [this, from, rssiDbm, payload] { onData(from, rssiDbm, payload); });
  }
}

void Coordinator::tellGateway(size_t bytes, const std::function<void()> &news) {
  Simulator::Schedule(crossLine(upwardFreeAt_, bytes), [news] { news(); });
}
