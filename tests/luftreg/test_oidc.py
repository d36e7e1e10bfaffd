"""Single sign-on, against a provider that the test starts on loopback."""

import json
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

import jwt
import pytest
from cryptography.hazmat.primitives.asymmetric import rsa

from tests.conftest import new_site
from tools.site import Visitor

KEY, OTHER_KEY = (rsa.generate_private_key(65537, 2048) for _ in range(2))


class Provider(BaseHTTPRequestHandler):
    def do_GET(self):
        url = urlsplit(self.path)
        query = dict(parse_qsl(url.query))
        if url.path == "/authorize":
            self.server.nonce = query["nonce"]
            self.send_response(302)
            self.send_header("Location", f"{query['redirect_uri']}?{urlencode({'code': 'c', 'state': query['state']})}")
            self.end_headers()
        elif url.path == "/jwks":
            self.answer({"keys": [jwt.algorithms.RSAAlgorithm.to_jwk(KEY.public_key(), as_dict=True) | {"kid": "1"}]})
        else:
            self.answer(self.server.person)

    def do_POST(self):
        self.rfile.read(int(self.headers["Content-Length"]))
        claims = {"iss": self.server.url, "aud": "luftreg", "exp": time.time() + 60, "nonce": self.server.nonce}
        claims |= {"sub": self.server.person["sub"]} | self.server.flaws
        token = jwt.encode(claims, claims.pop("key", KEY), "RS256", headers={"kid": "1"})
        self.answer({"id_token": token, "access_token": "a"})

    def answer(self, document):
        self.send_response(200)
        self.end_headers()
        self.wfile.write(json.dumps(document).encode())

    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="module")
def sign_on(tmp_path_factory):
    provider = ThreadingHTTPServer(("127.0.0.1", 0), Provider)
    provider.url = f"http://127.0.0.1:{provider.server_port}"
    threading.Thread(target=provider.serve_forever, daemon=True).start()
    options = {
        "ISSUER": provider.url,
        "CLIENT_ID": "luftreg",
        "CLIENT_SECRET": "secret",
        "AUTHORIZATION_URL": f"{provider.url}/authorize",
        "TOKEN_URL": f"{provider.url}/token",
        "USERINFO_URL": f"{provider.url}/userinfo",
        "JWKS_URL": f"{provider.url}/jwks",
        "ROLES": json.dumps({"LFR-Handläggare": "clerk", "LFR-Revision": "auditor"}),
    }
    environment = {f"LUFTREG_OIDC_{name}": value for name, value in options.items()}
    with new_site(tmp_path_factory.mktemp("oidc"), no_proxy="127.0.0.1", **environment) as site:
        url = site.serve()

        def sign_on(subject, groups, name="anna", **flaws):
            provider.person, provider.flaws = {"sub": subject, "preferred_username": name, "groups": groups}, flaws
            visitor = Visitor(url)
            visitor.landed = visitor.open("/oidc/start/")
            return visitor

        yield sign_on
    provider.shutdown()
    provider.server_close()


def may(visitor, path):
    page = visitor.open(path)
    return page.ok and "/sign-in/" not in page.url


def test_the_providers_groups_become_roles_at_every_sign_in(sign_on):
    first = sign_on("1", ["LFR-Handläggare", "Everyone"])
    assert (may(first, "/do/register/"), may(first, "/import/")) == (True, False)
    second = sign_on("1", ["LFR-Revision"])
    assert (may(second, "/"), may(second, "/do/register/"), may(first, "/do/register/")) == (True, False, False)
    assert "Taken away: [&#x27;clerk&#x27;]" in second.open("/events/?action=account.roles_changed").text
    sign_on("1", [])
    assert not may(second, "/")


def test_no_role_no_access(sign_on):
    visitor = sign_on("2", ["Everyone", "administrator"])
    assert ("gives you no role" in visitor.landed.text, may(visitor, "/")) == (True, False)


def test_a_name_at_the_provider_does_not_claim_a_local_account(sign_on):
    visitor = sign_on("3", ["LFR-Revision"], "admin")
    assert ("admin-2" in visitor.landed.text, may(visitor, "/import/")) == (True, False)


@pytest.mark.parametrize(
    "flaw",
    [{"aud": "other"}, {"iss": "other"}, {"sub": "other"}, {"nonce": "old"}, {"exp": 1}, {"key": OTHER_KEY}],
    ids=lambda f: next(iter(f)),
)
def test_a_token_that_is_not_ours_is_refused(sign_on, flaw):
    visitor = sign_on("4", ["LFR-Revision"], **flaw)
    assert (visitor.landed.status_code, may(visitor, "/")) == (200, False)
