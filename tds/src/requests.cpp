#include "tds/internal/requests.hpp"

#include "sqlxml/base/error.hpp"
#include "tds/src/type_fields.hpp"

namespace sqlxml::tds {
namespace {

/// Separates two calls in one message. It comes where the length of the next parameter's name would.
constexpr char call_separator = '\x80';

Call read_call(FieldReader& in) {
  Call call{in.short_string(), in.word()};
  while (!in.at_end() && !in.unread().starts_with(call_separator)) {
    CallParameter parameter{in.short_string(), in.byte(), read_type(in)};
    parameter.datum = read_datum(in, parameter.type.type);
    call.parameters.push_back(std::move(parameter));
  }
  if (!in.at_end()) in.byte();
  return call;
}

}  // namespace

std::vector<Call> decode_calls(std::string_view message) {
  FieldReader in(message);
  std::vector<Call> calls{read_call(in)};
  while (!in.at_end()) calls.push_back(read_call(in));
  return calls;
}

std::string encode(const std::vector<Call>& calls) {
  std::string out;
  for (const Call& call : calls) {
    if (!out.empty()) out += call_separator;
    put_name(out, call.procedure);
    append_little_endian(out, call.options);
    for (const CallParameter& parameter : call.parameters) {
      check_size(parameter.name.size(), 127, "the name of a parameter");
      put_name(out, parameter.name);
      append_little_endian(out, parameter.status);
      put_type(out, parameter.type);
      put_datum(out, parameter.datum, parameter.type.type);
    }
  }
  return out;
}

TransactionRequest decode_transaction_request(std::string_view message) {
  FieldReader in(message);
  const TransactionRequest request{in.little_endian<TransactionRequest::Kind>(), in.counted<std::uint16_t>()};
  if (request.kind > TransactionRequest::Kind::propagate)
    throw Error("the transaction manager request is of an unknown type");
  in.expect_end();
  return request;
}

std::string encode(const TransactionRequest& request) {
  std::string out;
  append_little_endian(out, request.kind);
  put_counted<std::uint16_t>(out, request.payload, "a transaction");
  return out;
}

}  // namespace sqlxml::tds
