#include "binxml/src/tokens.hpp"

#include <fmt/format.h>

namespace sqlxml::binxml {

std::string name_of(Token token) {
  switch (token) {
    case Token::sql_smallint: return "SQL-SMALLINT";
    case Token::sql_int: return "SQL-INT";
    case Token::sql_real: return "SQL-REAL";
    case Token::sql_float: return "SQL-FLOAT";
    case Token::sql_money: return "SQL-MONEY";
    case Token::sql_bit: return "SQL-BIT";
    case Token::sql_tinyint: return "SQL-TINYINT";
    case Token::sql_bigint: return "SQL-BIGINT";
    case Token::sql_uuid: return "SQL-UUID";
    case Token::sql_decimal: return "SQL-DECIMAL";
    case Token::sql_numeric: return "SQL-NUMERIC";
    case Token::sql_binary: return "SQL-BINARY";
    case Token::sql_char: return "SQL-CHAR";
    case Token::sql_nchar: return "SQL-NCHAR";
    case Token::sql_varbinary: return "SQL-VARBINARY";
    case Token::sql_varchar: return "SQL-VARCHAR";
    case Token::sql_nvarchar: return "SQL-NVARCHAR";
    case Token::sql_datetime: return "SQL-DATETIME";
    case Token::sql_smalldatetime: return "SQL-SMALLDATETIME";
    case Token::sql_smallmoney: return "SQL-SMALLMONEY";
    case Token::sql_text: return "SQL-TEXT";
    case Token::sql_image: return "SQL-IMAGE";
    case Token::sql_ntext: return "SQL-NTEXT";
    case Token::sql_udt: return "SQL-UDT";
    case Token::xsd_timeoffset: return "XSD-TIMEOFFSET";
    case Token::xsd_datetimeoffset: return "XSD-DATETIMEOFFSET";
    case Token::xsd_dateoffset: return "XSD-DATEOFFSET";
    case Token::xsd_time2: return "XSD-TIME2";
    case Token::xsd_datetime2: return "XSD-DATETIME2";
    case Token::xsd_date2: return "XSD-DATE2";
    case Token::xsd_time: return "XSD-TIME";
    case Token::xsd_datetime: return "XSD-DATETIME";
    case Token::xsd_date: return "XSD-DATE";
    case Token::xsd_binhex: return "XSD-BINHEX";
    case Token::xsd_base64: return "XSD-BASE64";
    case Token::xsd_boolean: return "XSD-BOOLEAN";
    case Token::xsd_decimal: return "XSD-DECIMAL";
    case Token::xsd_byte: return "XSD-BYTE";
    case Token::xsd_unsignedshort: return "XSD-UNSIGNEDSHORT";
    case Token::xsd_unsignedint: return "XSD-UNSIGNEDINT";
    case Token::xsd_unsignedlong: return "XSD-UNSIGNEDLONG";
    case Token::xsd_qname: return "XSD-QNAME";
    case Token::flush_names: return "FLUSH-DEFINED-NAME-TOKENS";
    case Token::extension: return "EXTN";
    case Token::end_nest: return "ENDNEST";
    case Token::nest: return "NEST";
    case Token::xml_text: return "XMLTEXT";
    case Token::qname_definition: return "QNAMEDEF";
    case Token::name_definition: return "NAMEDEF";
    case Token::cdata_end: return "CDATAEND";
    case Token::cdata: return "CDATA";
    case Token::comment: return "COMMENT";
    case Token::processing_instruction: return "PI";
    case Token::end_attributes: return "ENDATTRIBUTES";
    case Token::attribute: return "ATTRIBUTE";
    case Token::end_element: return "ENDELEMENT";
    case Token::element: return "ELEMENT";
    case Token::subset: return "SUBSET";
    case Token::public_id: return "PUBLIC";
    case Token::system_id: return "SYSTEM";
    case Token::doctype: return "DOCTYPEDECL";
    case Token::encoding: return "ENCODING";
    case Token::declaration: return "XMLDECL";
  }
  return fmt::format("0x{:02X}", static_cast<unsigned>(token));
}

}  // namespace sqlxml::binxml
