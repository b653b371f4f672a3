"""Speaks enough of MS-TDS 7.4 to pass for SQL Server with FreeTDS's ODBC driver.

Its one argument is a JSON object that describes the table dbo.t:

    columns    a list of [name, type, length], where the type is int, varchar or nchar
    rows       a list of lists; a varchar is given as the characters U+0000 to U+00FF for its bytes
    failure    the text of an error that follows the rows (optional)
    snapshots  whether the database allows snapshot isolation (optional)

On standard error it prints its loopback port, and then each batch and each request about a transaction.
"""

import json
import re
import socket
import sys
from struct import pack, unpack_from

SQL_BATCH, RPC, REPLY, ATTENTION, TRANSACTION, LOGIN, PRELOGIN = 1, 3, 4, 6, 14, 16, 18
RETURN_STATUS, COLMETADATA, ERROR, RETURN_VALUE, LOGINACK, ROW, ENVCHANGE = 0x79, 0x81, 0xAA, 0xAC, 0xAD, 0xD1, 0xE3
DONE, DONE_PROC, DONE_IN_PROC = 0xFD, 0xFE, 0xFF
MORE, FAILED, COUNTED, ACKNOWLEDGED = 0x01, 0x02, 0x10, 0x20
INTN, VARCHAR, NVARCHAR, NCHAR = 0x26, 0xA7, 0xE7, 0xEF
SP_PREPARE = b"\xff\xff\x0b\x00"
CP1252_COLLATION = bytes.fromhex("0904d00034")
HEADER_SIZE, PACKET_SIZE = 8, 4096

TABLE = json.loads(sys.argv[1])


def log(line):
    print(line, file=sys.stderr, flush=True)


def wide(text):
    return text.encode("utf-16-le")


def short_text(text):
    return bytes([len(text)]) + wide(text)


def token(kind, body):
    return pack("<BH", kind, len(body)) + body


def done(kind=DONE, status=0, rows=0):
    return pack("<BHHQ", kind, status, 0xC1, rows)


def type_info(kind, length):
    if kind == "int":
        return bytes([INTN, 4])
    if kind == "varchar":
        return pack("<BH", VARCHAR, length) + CP1252_COLLATION
    return pack("<BH", NCHAR if kind == "nchar" else NVARCHAR, 2 * length) + CP1252_COLLATION


def encode(kind, value):
    if kind == "int":
        return b"\0" if value is None else pack("<Bi", 4, value)
    if value is None:
        return b"\xff\xff"
    data = value.encode("latin-1") if kind == "varchar" else wide(value)
    return pack("<H", len(data)) + data


def result(columns, rows=()):
    data = pack("<BH", COLMETADATA, len(columns))
    for name, kind, length in columns:
        data += pack("<IH", 0, 1) + type_info(kind, length) + short_text(name)
    for row in rows:
        data += bytes([ROW]) + b"".join(encode(column[1], value) for column, value in zip(columns, row))
    return data


def text_columns(count):
    return [(f"c{number}", "nvarchar", 128) for number in range(count)]


def procedure_reply(body=b"", output=b""):
    if body:
        body += done(DONE_IN_PROC, MORE | COUNTED)
    return body + pack("<Bi", RETURN_STATUS, 0) + output + done(DONE_PROC)


def login_reply():
    product = b"\1" + bytes.fromhex("74000004") + short_text("Microsoft SQL Server") + bytes([16, 0, 3, 232])
    return (token(ENVCHANGE, b"\1" + short_text("shop") + short_text("master"))
            + token(ENVCHANGE, b"\7\5" + CP1252_COLLATION + b"\0")
            + token(LOGINACK, product)
            + token(ENVCHANGE, b"\4" + 2 * short_text(str(PACKET_SIZE)))
            + done())


def table_reply(sql):
    """A column that is cast to NVARCHAR is sent as such. Its values must then be those that Latin-1 shares with CP1252."""
    columns = [(name, "nvarchar" if f'CAST("{name}" AS NVARCHAR' in sql else kind, length)
               for name, kind, length in TABLE["columns"]]
    rows = [] if "1 = 0" in sql else TABLE["rows"]
    failure = TABLE.get("failure")
    if failure and "1 = 0" not in sql:
        error = pack("<IBBH", 8134, 1, 16, len(failure)) + wide(failure) + 2 * short_text("") + pack("<I", 1)
        return result(columns, rows) + token(ERROR, error) + done(status=FAILED)
    return result(columns, rows) + done(status=COUNTED, rows=len(rows))


def batch_reply(sql):
    log(" ".join(sql.split()))
    if "snapshot_isolation_state" in sql:
        return result([("state", "int", 4)], [[int(TABLE.get("snapshots", True))]]) + done()
    if "sys.columns" in sql:
        return result(text_columns(4)) + done()
    if re.search(r'FROM ("dbo"\.)?"?t\b', sql):
        return table_reply(sql)
    return done()


def rpc_reply(request):
    if request.startswith(SP_PREPARE):
        handle = pack("<BHBBIH", RETURN_VALUE, 0, 0, 1, 0, 0) + type_info("int", 4) + encode("int", 1)
        return procedure_reply(result(TABLE["columns"]), handle)
    if wide("sp_tables") in request:
        return procedure_reply(result(text_columns(5), [["shop", "dbo", "t", "TABLE", None]]))
    return procedure_reply()


def reply_to(kind, message):
    if kind == PRELOGIN:
        # A version, and no encryption.
        return bytes.fromhex("00000b0006" "0100110001" "ff" "100003e80000" "02")
    if kind == LOGIN:
        return login_reply()
    if kind == ATTENTION:
        return done(status=ACKNOWLEDGED)
    request = message[unpack_from("<I", message)[0]:]
    if kind == TRANSACTION:
        log("NEW TRANSACTION")
        return done()
    return batch_reply(request.decode("utf-16-le")) if kind == SQL_BATCH else rpc_reply(request)


def serve(client):
    stream = client.makefile("rb")
    message = b""
    while len(header := stream.read(HEADER_SIZE)) == HEADER_SIZE:
        kind, is_last, size = unpack_from(">B?H", header)
        message += stream.read(size - HEADER_SIZE)
        if not is_last:
            continue
        reply, message = reply_to(kind, message), b""
        while reply:
            piece, reply = reply[:PACKET_SIZE - HEADER_SIZE], reply[PACKET_SIZE - HEADER_SIZE:]
            client.sendall(pack(">B?HHBB", REPLY, not reply, HEADER_SIZE + len(piece), 51, 1, 0) + piece)


def main():
    listener = socket.create_server(("127.0.0.1", 0))
    log(listener.getsockname()[1])
    while True:
        with listener.accept()[0] as client:
            serve(client)


main()
