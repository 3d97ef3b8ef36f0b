"""An aiosmtpd on loopback that prints its two ports, then each mail that it takes, as lines of JSON.

Arguments: the certificate's file, the key's file and the password.
"""

import asyncio
import email
import email.policy
import json
import logging
import ssl
import sys

from aiosmtpd.smtp import SMTP, AuthResult

logging.disable(logging.WARNING)
certificate, key, password = sys.argv[1:]
context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
context.load_cert_chain(certificate, key)


class Printer:
    async def handle_DATA(self, server, session, envelope):
        mail = email.message_from_bytes(envelope.content, policy=email.policy.default)
        body = mail.get_body().get_content().splitlines()
        seen = {"to": envelope.rcpt_tos, "subject": mail["subject"], "body": body}
        files = {part.get_filename(): part.get_payload(decode=True).decode() for part in mail.iter_attachments()}
        seen |= {"id": mail["message-id"], "inReplyTo": mail["in-reply-to"], "files": files}
        print(json.dumps(seen | {"greeting": session.host_name, "mime": mail["mime-version"]}), flush=True)
        return "250 OK"


def authenticate(server, session, envelope, mechanism, login):
    return AuthResult(success=login.password.decode() == password, handled=False)


def protocol(**options):
    return lambda: SMTP(Printer(), hostname="localhost", authenticator=authenticate, **options)


async def main():
    listen = asyncio.get_running_loop().create_server
    starttls = await listen(protocol(tls_context=context, require_starttls=True, auth_required=True), "127.0.0.1", 0)
    tls = await listen(protocol(auth_require_tls=False), "127.0.0.1", 0, ssl=context)
    ports = {"starttls": starttls.sockets[0].getsockname()[1], "tls": tls.sockets[0].getsockname()[1]}
    print(json.dumps(ports), flush=True)
    await asyncio.Event().wait()


asyncio.run(main())
