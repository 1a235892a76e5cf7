#include "radio.h"

#include <ns3/lr-wpan-error-model.h>
#include <ns3/lr-wpan-mac-header.h>
#include <ns3/lr-wpan-spectrum-value-helper.h>
#include <ns3/net-device.h>
#include <ns3/simulator.h>
#include <ns3/spectrum-value.h>

#include <cmath>
#include <utility>

using namespace ns3;

namespace {

constexpr uint32_t CHANNEL = 11;
constexpr uint32_t CHECKSUM_BYTES = 2;

// Where ns-3's ideal receiver loses one short frame in a hundred.
constexpr double IDEAL_SENSITIVITY_DBM = -106.58;

Time turnaround() {
  return MicroSeconds(192);
}

double fromDb(double db) {
  return std::pow(10, db / 10);
}

} // namespace

// The scenario's paths stand in for a model of propagation, so each radio has a channel of its own.
class Radio::Antenna : public SpectrumChannel {
public:
  explicit Antenna(Radio *owner) : owner_(owner) {}
  void StartTx(Ptr<SpectrumSignalParameters> signal) override {
    owner_->radiate(signal);
  }
  void AddRx(Ptr<SpectrumPhy>) override {}
  void RemoveRx(Ptr<SpectrumPhy>) override {}
  std::size_t GetNDevices() const override {
    return 0;
  }
  Ptr<NetDevice> GetDevice(std::size_t) const override {
    return nullptr;
  }

private:
  Radio *owner_;
};

Radio::Radio(uint16_t address, const RadioProfile &profile)
    : address(address), profile_(profile), phy_(CreateObject<LrWpanPhy>()),
      chance_(CreateObject<UniformRandomVariable>()) {
  Ptr<SpectrumValue> noise = LrWpanSpectrumValueHelper().CreateNoisePowerSpectralDensity(CHANNEL);
  *noise *= fromDb(profile.sensitivityDbm - IDEAL_SENSITIVITY_DBM);
  phy_->SetNoisePowerSpectralDensity(noise);
  // Every frame leaves at 0 dBm, and is scaled to its strength where it arrives.
  phy_->SetTxPowerSpectralDensity(
      LrWpanSpectrumValueHelper().CreateTxPowerSpectralDensity(0, CHANNEL));
  phy_->SetErrorModel(CreateObject<LrWpanErrorModel>());
  phy_->SetChannel(CreateObject<Antenna>(this));
  phy_->TraceConnectWithoutContext("TrxStateValue", MakeCallback(&Radio::onPhyState, this));
  phy_->SetPlmeSetTRXStateConfirmCallback(MakeCallback(&Radio::onPhyReady, this));
  phy_->SetPdDataConfirmCallback(MakeCallback(&Radio::onPhySent, this));
  phy_->SetPdDataIndicationCallback(MakeCallback(&Radio::onPhyFrame, this));
  resetPhy();
}

double Radio::drawMw() const {
  switch (state_) {
  case State::Off:
    return profile_.sleepMw;
  case State::Receiving:
    return profile_.receiveMw;
  case State::Transmitting:
    return profile_.transmitMw.at(dbm_);
  default:
    return profile_.idleMw;
  }
}

void Radio::enter(State next) {
  onChange();
  state_ = next;
}

// Nearly all windows stay empty, so the PHY is left on, and is only kept from what it cannot hear.
void Radio::listen(bool on) {
  wanted_ = on;
  if (on && state_ == State::Off) {
    enter(State::Listening);
    readyAt_ = Simulator::Now() + profile_.wakeUp;
    for (const auto &[signal, facts] : std::exchange(sleptThrough_, {})) {
      interfere(signal, facts);
    }
  } else if (!on && !acknowledging_) {
    cutPower();
  }
}

void Radio::cutPower() {
  step_.Cancel();
  overdue_.Cancel();
  wanted_ = acknowledging_ = false;
  outgoing_ = nullptr;
  bool busy = state_ != State::Off && state_ != State::Listening;
  enter(State::Off);
  if (busy) {
    resetPhy();
  }
}

void Radio::resetPhy() {
  phy_->PlmeSetTRXStateRequest(IEEE_802_15_4_PHY_FORCE_TRX_OFF);
  phy_->PlmeSetTRXStateRequest(IEEE_802_15_4_PHY_RX_ON);
}

bool Radio::channelClear() const {
  return state_ == State::Listening && Simulator::Now() >= Max(readyAt_, busyUntil_);
}

void Radio::transmit(const Bytes &frame, int dbm) {
  if (acknowledging_) {
    // A transceiver that is sending its own ACK ignores the order.
    overdue_ = Simulator::Schedule(turnaround(), [this] { onSent(); });
  } else {
    NS_ABORT_MSG_IF(!wanted_ || state_ == State::Transmitting || Simulator::Now() < readyAt_,
                    "node " << address << " transmits from a radio that does not listen");
    send(frame, dbm);
  }
}

void Radio::send(const Bytes &frame, int dbm) {
  outgoing_ = Create<Packet>(frame.data(), frame.size());
  outgoing_->AddPaddingAtEnd(CHECKSUM_BYTES);
  dbm_ = dbm;
  enter(State::Turning);
  phy_->PlmeSetTRXStateRequest(IEEE_802_15_4_PHY_TX_ON);
}

void Radio::onPhyReady(LrWpanPhyEnumeration status) {
  if (status == IEEE_802_15_4_PHY_TX_ON && outgoing_) {
    enter(State::Transmitting);
    Ptr<Packet> packet = std::exchange(outgoing_, nullptr);
    phy_->PdDataRequest(packet->GetSize(), packet);
  }
}

// A moment on the way lets a radio that is just turning round be ready for an ACK.
void Radio::radiate(Ptr<SpectrumSignalParameters> signal) {
  Simulator::Schedule(MicroSeconds(1), [this, signal, weakerDb = profile_.fullDbm() - dbm_] {
    Time now = Simulator::Now();
    for (const Path &path : paths) {
      double left = weakerDb > path.decodedDb ? 0 : path.fades ? 1 - weakerDb / path.decodedDb : 1;
      if (weakerDb <= path.sensedDb) {
        path.to->arrive(signal, {path.rssiDbm - weakerDb, path.delivery * left * undisturbed, now,
                                 now + signal->duration});
      }
    }
  });
}

void Radio::arrive(const Ptr<SpectrumSignalParameters> &signal, const Signal &facts) {
  if (state_ == State::Off) {
    if (facts.began >= busyUntil_) {
      sleptThrough_.clear();
    }
    sleptThrough_.emplace_back(signal, facts);
  } else if (outgoing_) {
    // It is about to transmit. The PHY would crash if it had just cut a reception short.
  } else if (facts.began < readyAt_) {
    interfere(signal, facts);
  } else {
    Ptr<SpectrumSignalParameters> here = signal->Copy();
    *here->psd *= fromDb(facts.rssiDbm);
    State before = state_;
    phy_->StartRx(here);
    if (state_ == State::Receiving && before != State::Receiving) {
      locked_ = facts;
      Simulator::Schedule(signal->duration + NanoSeconds(1), &Radio::afterSignal, this);
    }
  }
  busyUntil_ = Max(busyUntil_, facts.ends);
}

// The rest of a frame whose beginning the radio has missed is only noise to it.
void Radio::interfere(const Ptr<SpectrumSignalParameters> &signal, const Signal &facts) {
  if (facts.ends > readyAt_) {
    Ptr<SpectrumSignalParameters> noise = Create<SpectrumSignalParameters>(*signal);
    *noise->psd *= fromDb(facts.rssiDbm);
    noise->duration = facts.ends - Simulator::Now();
    phy_->StartRx(noise);
  }
}

void Radio::onPhyState(LrWpanPhyEnumeration, LrWpanPhyEnumeration now) {
  if (now == IEEE_802_15_4_PHY_BUSY_RX) {
    enter(State::Receiving);
  } else if (now == IEEE_802_15_4_PHY_RX_ON && !outgoing_ && state_ != State::Off) {
    enter(State::Listening);
  }
}

// The PHY never ends a reception that began before the end of one that was cut short.
void Radio::afterSignal() {
  if (state_ == State::Receiving && Simulator::Now() > locked_.ends) {
    resetPhy();
  }
}

// The PHY changes its state after it has called, so these two go on a moment later.
void Radio::onPhySent(LrWpanPhyEnumeration) {
  if (state_ == State::Transmitting) {
    step_ = Simulator::ScheduleNow(&Radio::afterSending, this);
  }
}

void Radio::onPhyFrame(uint32_t, Ptr<Packet> packet, uint8_t) {
  if (chance_->GetValue() < locked_.delivery * undisturbed) {
    step_ = Simulator::ScheduleNow(&Radio::afterReceiving, this, packet, locked_);
  }
}

void Radio::afterSending() {
  bool wasAck = std::exchange(acknowledging_, false);
  if (!wanted_) {
    cutPower();
    return;
  }
  enter(State::Turning);
  phy_->PlmeSetTRXStateRequest(IEEE_802_15_4_PHY_RX_ON);
  if (!wasAck) {
    onSent();
  }
}

void Radio::afterReceiving(Ptr<Packet> packet, Signal facts) {
  Bytes frame(packet->GetSize() - CHECKSUM_BYTES);
  packet->CopyData(frame.data(), frame.size());
  LrWpanMacHeader header;
  packet->PeekHeader(header);
  if (header.IsData()) {
    uint8_t to[2];
    header.GetShortDstAddr().CopyTo(to);
    if (header.GetDstPanId() != PAN_ID || (to[0] << 8 | to[1]) != address) {
      return;
    }
    if (header.IsAckReq()) {
      acknowledging_ = true;
      send({LrWpanMacHeader::LRWPAN_MAC_ACKNOWLEDGMENT, 0, header.GetSeqNum()}, profile_.fullDbm());
    }
  }
  onFrame(frame, static_cast<int>(std::floor(facts.rssiDbm)), facts.began);
}
