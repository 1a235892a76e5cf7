// Runs the firmware of a whole site on ns-3, in lock-step with a gateway that writes these lines:
//
//   seed N
//   radio SENSITIVITY_DBM WAKE_UP_US RECEIVE_MW IDLE_MW SLEEP_MW CRYSTAL_PPM
//   level DBM MW
//   mac SUPERFRAME_MS PER_SYNC PER_SEARCH SEARCH_MS ATTEMPTS DUTY_PPM DATA_WINDOW SYNC_WINDOW
//       REPORT_PERIOD_MS
//   coordinator | node KEYS                   each takes the next address, from 0
//   path FROM TO RSSI_DBM DELIVERY DECODED_DB SENSED_DB FADES
//   battery NODE JOULES CHARGE | boot NODE | kill NODE | disturb NODE UNDISTURBED
//   read NODE SERIAL CRITICAL | send NODE PAYLOAD
//   run UNTIL_NS                              answered by news, and then: at NS
//   describe                                  answered by a line for each node but the coordinator
//
// Time passes only in a run, and that stops early at any news:
//
//   heard NODE RSSI_DBM PAYLOAD | outcome CODE | reading NODE SERIAL | empty NODE
//
// A line "control NODE" counts a frame without a reading, and stops nothing.
#include "coordinator.h"
#include "mote.h"

extern "C" {
#include "../../agent/src/internal.h"
}

#include <ns3/rng-seed-manager.h>

#include <iomanip>
#include <iostream>
#include <memory>
#include <sstream>

using namespace ns3;

namespace {

Bytes fromHex(std::istream &in) {
  std::string hex;
  in >> hex;
  Bytes bytes;
  for (size_t i = 0; i + 1 < hex.size(); i += 2) {
    bytes.push_back(static_cast<uint8_t>(std::stoi(hex.substr(i, 2), nullptr, 16)));
  }
  return bytes;
}

template <typename T> T next(std::istream &in) {
  T value{};
  in >> value;
  return value;
}

class Site {
public:
  Site() {
    dn_defaults(&config_);
  }

  bool obey(const std::string &order, std::istream &in) {
    return (build(order, in) || play(order, in)) && !in.fail();
  }

private:
  bool build(const std::string &order, std::istream &in) {
    if (order == "seed") {
      RngSeedManager::SetRun(next<int64_t>(in));
    } else if (order == "radio") {
      in >> profile_.sensitivityDbm >> config_.wake_up_us >> profile_.receiveMw >>
          profile_.idleMw >> profile_.sleepMw >> crystalPpm_;
      profile_.wakeUp = MicroSeconds(config_.wake_up_us);
    } else if (order == "level") {
      int dbm = next<int>(in);
      in >> profile_.transmitMw[dbm];
      levels_.push_back(static_cast<int8_t>(dbm));
    } else if (order == "mac") {
      in >> config_.superframe_ms >> config_.superframes_per_sync >>
          config_.superframes_per_search >> config_.search_ms;
      config_.attempts = static_cast<uint8_t>(next<int>(in));
      in >> config_.duty_ppm >> config_.data_window >> config_.sync_window >>
          config_.report_period_ms;
    } else if (order == "coordinator") {
      addCoordinator();
    } else if (order == "node") {
      addNode(fromHex(in));
    } else if (order == "path") {
      Radio &from = radio(in);
      Path path{&radio(in), 0, 0, 0, 0, false};
      in >> path.rssiDbm >> path.delivery >> path.decodedDb >> path.sensedDb >> path.fades;
      from.paths.push_back(path);
    } else {
      return false;
    }
    return true;
  }

  bool play(const std::string &order, std::istream &in) {
    if (order == "run") {
      run(NanoSeconds(next<int64_t>(in)));
    } else if (order == "read") {
      Mote &node = mote(in);
      int32_t serial = next<int32_t>(in);
      node.read(serial, next<bool>(in));
    } else if (order == "send") {
      uint16_t to = next<uint16_t>(in);
      coordinator_->send(to, fromHex(in));
    } else if (order == "battery") {
      Mote &node = mote(in);
      double joules = next<double>(in);
      node.fitBattery(joules, next<double>(in));
    } else if (order == "boot") {
      mote(in).boot();
    } else if (order == "kill") {
      mote(in).kill();
    } else if (order == "disturb") {
      Radio &disturbed = radio(in);
      in >> disturbed.undisturbed;
    } else if (order == "describe") {
      for (const auto &node : motes_) {
        node->describe(std::cout);
        std::cout << '\n';
      }
      std::cout.flush();
    } else {
      return false;
    }
    return true;
  }

  Mote &mote(std::istream &in) {
    return *motes_.at(next<size_t>(in) - 1);
  }

  Radio &radio(std::istream &in) {
    size_t address = next<size_t>(in);
    return address == 0 ? coordinator_->radio : motes_.at(address - 1)->radio;
  }

  void addCoordinator() {
    coordinator_ = std::make_unique<Coordinator>(profile_);
    coordinator_->onOutcome = [](Coordinator::Delivery delivery) {
      news("outcome") << static_cast<int>(delivery) << '\n';
    };
    coordinator_->onData = [](uint16_t from, int rssiDbm, const Bytes &payload) {
      tellOfReading(payload);
      news("heard") << from << ' ' << rssiDbm << ' ' << std::hex << std::setfill('0');
      for (uint8_t byte : payload) {
        std::cout << std::setw(2) << int{byte};
      }
      std::cout << std::dec << '\n';
    };
  }

  void addNode(const Bytes &keys) {
    auto address = static_cast<uint16_t>(motes_.size() + 1);
    dn_config config = config_;
    config.address = address;
    config.pan_id = PAN_ID;
    config.tx_powers_dbm = levels_.data();
    config.tx_power_count = static_cast<uint8_t>(levels_.size());
    config.sensitivity_dbm = static_cast<int8_t>(profile_.sensitivityDbm);
    config.transmit_nw = std::lround(profile_.transmitMw.at(profile_.fullDbm()) * 1e6);
    config.receive_nw = std::lround(profile_.receiveMw * 1e6);
    config.sleep_nw = std::lround(profile_.sleepMw * 1e6);
    config.crystal_ppm = std::max<uint16_t>(config.crystal_ppm, std::ceil(crystalPpm_));
    motes_.push_back(std::make_unique<Mote>(config, profile_, crystalPpm_, keys));
    motes_.back()->onControlFrame = [address] { std::cout << "control " << address << '\n'; };
    motes_.back()->onEmpty = [address] { news("empty") << address << '\n'; };
  }

  static std::ostream &news(const char *kind) {
    Simulator::Stop();
    return std::cout << kind << ' ';
  }

  // The measurement must not depend on a gateway, which may be stopped.
  static void tellOfReading(const Bytes &payload) {
    if (payload.empty() || !DM_HAS_READING(payload)) {
      return;
    }
    dm_reader in, value;
    dm_address origin, parent;
    uint8_t type;
    dm_read_from(&in, &payload[DM_HEADER_BYTES],
                 payload.size() - DM_HEADER_BYTES - DM_TAG_BYTES - DM_LINK_TAG_BYTES);
    dm_get_address(&in, dm_get_number(&in), &origin);
    dm_get_address(&in, dm_get_number(&in), &parent);
    dm_get_number(&in); // boot count
    dm_get_number(&in); // frame number
    while (dm_get_field(&in, &type, &value)) {
      if (type == DM_FIELD_READING) {
        dm_get_number(&value); // sequence
        dm_get_number(&value); // age
        dm_get_u8(&value);     // count of values
        uint8_t nameBytes = dm_get_u8(&value);
        value.next += nameBytes;
        news("reading") << (origin.bytes[0] << 8 | origin.bytes[1]) << ' ' << dm_get_signed(&value)
                        << '\n';
      }
    }
  }

  static void run(Time until) {
    EventId end = Simulator::Schedule(until - Simulator::Now(), [] { Simulator::Stop(); });
    Simulator::Run();
    end.Cancel();
    std::cout << "at " << Simulator::Now().GetNanoSeconds() << std::endl;
  }

  RadioProfile profile_;
  std::vector<int8_t> levels_;
  double crystalPpm_ = 0;
  dn_config config_{};
  std::unique_ptr<Coordinator> coordinator_;
  std::vector<std::unique_ptr<Mote>> motes_;
};

} // namespace

int main() {
  std::ios::sync_with_stdio(false);
  std::cin.tie(nullptr);
  std::cout << std::setprecision(12);
  Simulator::SetScheduler(ObjectFactory("ns3::PriorityQueueScheduler"));
  Site site;
  for (std::string line; std::getline(std::cin, line);) {
    std::istringstream in(line);
    if (!site.obey(next<std::string>(in), in)) {
      std::cerr << "cannot read the order '" << line << "'\n";
      return 2;
    }
  }
  Simulator::Destroy();
}
