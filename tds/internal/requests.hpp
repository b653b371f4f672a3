#pragma once

#include <string>
#include <vector>

#include "tds/internal/data_types.hpp"

// Procedure calls and transaction requests (MS-SSTDS 2.2.6). Decoded values point into the message. The other
// requests need no codec: an SQL batch and an SSPI message are plain bytes, and an attention is empty.
namespace sqlxml::tds {

struct CallParameter {
  static constexpr std::uint8_t by_reference = 0x01;
  static constexpr std::uint8_t takes_default = 0x02;

  std::string name;
  std::uint8_t status = 0;
  TypeInfo type{};
  Datum datum{};
};

struct Call {
  std::string procedure;
  std::uint16_t options = 0;
  std::vector<CallParameter> parameters{};
};

std::vector<Call> decode_calls(std::string_view message);
std::string encode(const std::vector<Call>& calls);

struct TransactionRequest {
  enum class Kind : std::uint16_t { get_dtc_address, propagate };
  Kind kind;
  std::string_view payload{};
};

TransactionRequest decode_transaction_request(std::string_view message);
std::string encode(const TransactionRequest& request);

}  // namespace sqlxml::tds
