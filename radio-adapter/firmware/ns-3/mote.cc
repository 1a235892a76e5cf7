#include "mote.h"

extern "C" {
#include "../src/internal.h"
}

#include <openssl/core_names.h>

#include <algorithm>
#include <numeric>

using namespace ns3;

namespace {

constexpr size_t KEY_BYTES = 16;

EVP_MAC_CTX *hmacUnder(const uint8_t *key) {
  static EVP_MAC *const hmac = EVP_MAC_fetch(nullptr, "HMAC", nullptr);
  char digest[] = "SHA256";
  const OSSL_PARAM parameters[] = {OSSL_PARAM_utf8_string(OSSL_MAC_PARAM_DIGEST, digest, 6),
                                   OSSL_PARAM_END};
  EVP_MAC_CTX *context = EVP_MAC_CTX_new(hmac);
  NS_ABORT_MSG_UNLESS(context && EVP_MAC_init(context, key, KEY_BYTES, parameters),
                      "OpenSSL has no HMAC-SHA256");
  return context;
}

bool isData(const Bytes &frame) {
  return (frame[0] & 7) == 1;
}

bool holdsReading(const Bytes &frame) {
  return frame.size() > DN_DATA_HEADER_BYTES + 1 && DM_HAS_READING(&frame[DN_DATA_HEADER_BYTES]);
}

} // namespace

const dn_port Mote::PORT = {
    [](void *mote) -> dn_us { return of(mote).crystal_.microsAt(Simulator::Now()); },
    [](void *mote) { return static_cast<uint32_t>(of(mote).chance_->GetValue() * 0x1p32); },
    [](void *mote, bool on) { of(mote).radio.listen(on); },
    [](void *mote) { return of(mote).radio.channelClear(); },
    [](void *mote, const uint8_t *frame, size_t size, int8_t dbm) {
      of(mote).transmit(Bytes(frame, frame + size), dbm);
    },
    [](void *mote, dm_key key, const uint8_t *message, size_t size, uint8_t *tag) {
      of(mote).tag(key, message, size, tag);
    },
    [](void *mote, uint8_t *state) {
      std::copy(of(mote).flash_.begin(), of(mote).flash_.end(), state);
      return of(mote).flash_.size();
    },
    [](void *mote, const uint8_t *state, size_t size) {
      of(mote).flash_.assign(state, state + size);
      return true;
    },
    [](void *mote, dm_measurements *now) { of(mote).measure(now); }};

Mote::Mote(const dn_config &config, const RadioProfile &profile, double crystalPpm,
           const Bytes &keys)
    : radio(config.address, profile), config_(config), crystal_(crystalPpm),
      chance_(CreateObject<UniformRandomVariable>()), keys_{hmacUnder(&keys.at(0)),
                                                            hmacUnder(&keys.at(KEY_BYTES))} {
  radio.onChange = [this] { bill(); };
  radio.onFrame = [this](const Bytes &frame, int rssiDbm, Time began) {
    receive(frame, rssiDbm, began);
  };
  radio.onSent = [this] {
    dn_sent(&node_);
    run();
  };
}

void Mote::fitBattery(double joules, double charge) {
  capacityJoules_ = joules;
  initialJoules_ = joules * charge;
}

void Mote::boot() {
  kill();
  running_ = true;
  crystal_.restart();
  NS_ABORT_MSG_UNLESS(dn_start(&node_, &config_, &PORT, this), "the firmware refuses its config");
  run();
  everyMinute();
}

void Mote::kill() {
  radio.cutPower();
  running_ = false;
  timer_.Cancel();
  minute_.Cancel();
}

void Mote::read(int32_t serial, bool critical) {
  if (running_) {
    dm_value value = {"count", {serial, 0}};
    dm_reading reading = {&value, 1, 0, critical};
    NS_ABORT_MSG_UNLESS(dn_read(&node_, &reading), "the firmware refuses a reading");
    run();
  }
}

void Mote::run() {
  dn_us next = dn_run(&node_);
  if (Cause now = cause(); now != cause_) {
    bill();
    if (cause_ == Receiving) {
      joules_[std::exchange(received_, Sync)] += std::exchange(joules_[Receiving], 0);
    }
    cause_ = now;
  }
  if (next != timerAt_ || !timer_.IsRunning()) {
    timerAt_ = next;
    timer_.Cancel();
    if (next != DN_NEVER) {
      // A processor takes a moment, even over a deadline that has passed.
      timer_ = Simulator::Schedule(Max(crystal_.timeOf(next) - Simulator::Now(), MicroSeconds(1)),
                                   &Mote::run, this);
    }
  }
}

void Mote::everyMinute() {
  crystal_.wander();
  bill();
  minute_ = Simulator::Schedule(Minutes(1), &Mote::everyMinute, this);
  if (joulesLeft() <= 0) {
    kill();
    onEmpty();
  }
}

void Mote::receive(const Bytes &frame, int rssiDbm, Time began) {
  if (isData(frame)) {
    received_ = holdsReading(frame) ? Data : Control;
  }
  dn_receive(&node_, frame.data(), frame.size(),
             static_cast<int8_t>(std::clamp(rssiDbm, -128, 127)), crystal_.microsAt(began));
  run();
}

void Mote::transmit(const Bytes &frame, int dbm) {
  if (isData(frame) && std::exchange(lastSequence_, frame[2]) != frame[2] && !holdsReading(frame)) {
    onControlFrame();
  }
  radio.transmit(frame, dbm);
}

void Mote::tag(dm_key key, const uint8_t *message, size_t size, uint8_t *into) {
  uint8_t digest[EVP_MAX_MD_SIZE];
  NS_ABORT_MSG_UNLESS(EVP_MAC_init(keys_[key], nullptr, 0, nullptr) &&
                          EVP_MAC_update(keys_[key], message, size) &&
                          EVP_MAC_final(keys_[key], digest, nullptr, sizeof digest),
                      "OpenSSL has failed");
  std::copy_n(digest, DM_TAG_BYTES, into);
}

void Mote::measure(dm_measurements *now) {
  bill();
  now->has |= DM_HAS_CHARGE | DM_HAS_CAPACITY | DM_HAS_TEMPERATURE;
  now->charge_ppm = static_cast<uint32_t>(std::max(0.0, 1e6 * joulesLeft() / capacityJoules_));
  now->capacity_joules = {static_cast<int32_t>(std::min(capacityJoules_ * 1e3, 2e9)), -3};
  now->temperature_decicelsius = static_cast<int16_t>(200 + 40 * crystal_.warmth());
}

// It reads the firmware's private state, as a debugger would.
Mote::Cause Mote::cause() const {
  const dn_attempt &attempt = node_.exchange.attempt;
  if (!node_.radio.on) {
    return Sleep;
  }
  if (node_.exchange.step == DN_SENDING_CTS || node_.now < node_.radio.expect_until) {
    return Receiving;
  }
  if (node_.exchange.step != DN_IDLE) {
    return attempt.packet == nullptr            ? (attempt.kind == DN_CSMA ? Control : Sync)
           : attempt.packet->rank == DN_CONTROL ? Control
                                                : Data;
  }
  return node_.now < node_.search.until        ? Discovery
         : node_.now < node_.event.awake_until ? Data
         : node_.now < node_.radio.hold_until  ? Control
                                               : Listen;
}

void Mote::bill() {
  Time span = Simulator::Now() - std::exchange(billedUntil_, Simulator::Now());
  if (running_) {
    powered_ += span;
    joules_[cause_] += radio.drawMw() * 1e-12 * span.GetNanoSeconds();
  }
}

double Mote::joulesLeft() const {
  return initialJoules_ - std::accumulate(joules_.begin(), joules_.end(), 0.0);
}

void Mote::describe(std::ostream &out) {
  bill();
  out << running_ << ' ' << powered_.GetNanoSeconds();
  for (int cause = 0; cause < Causes; cause++) {
    out << ' ' << joules_[cause] + (cause == Data ? joules_[Receiving] : 0);
  }
  int readings = node_.log.unsent;
  for (const dn_packet &packet : node_.queue) {
    readings += packet.size != 0 && packet.rank != DN_CONTROL;
  }
  out << ' ' << node_.routing.route.parent << ' ' << int{node_.routing.route.hops} << ' '
      << readings << ' ' << crystal_.microsAt(Simulator::Now());
  for (int32_t number : node_.settings.numbers) {
    out << ' ' << number;
  }
  if (running_ && dn_has_schedule(&node_)) {
    out << ' ' << node_.schedule.pattern.synchronizer;
    for (const dn_neighbour *other : node_.schedule.others) {
      if (other != nullptr) {
        out << ' ' << other->pattern.synchronizer;
      }
    }
  }
}
