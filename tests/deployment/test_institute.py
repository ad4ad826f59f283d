"""As an institute runs it: under a path behind a real nginx, with sign-in through a real OpenID Connect provider."""

import json
import re
from urllib.parse import urljoin, urlsplit

import pytest
import requests

from kcportal.accounts.administration import invite
from kcportal.accounts.models import User
from kcportal.comparisons.actions import invitations
from kcportal.comparisons.models import Role
from kcportal.jobs.models import Mail
from tests.support.cast import person
from tests.support.deployments import CHECKOUT
from tests.support.processes import PATIENCE, free_port
from tests.support.skips import program

pytestmark = pytest.mark.slow

# Its test pages take any name. Here a name is "identifier address", with a third word if the address is not verified.
PROVIDER = """
import Provider from %(module)s;
const findAccount = (_, sub) => ({ accountId: sub, claims: () => {
  const [, email, unverified] = sub.split(" ");
  return { sub, email, email_verified: !unverified, name: "From the provider" };
} });
new Provider("http://localhost:%(port)d", {
  clients: [{ client_id: "portal", client_secret: "secret", redirect_uris: [%(callback)s],
    token_endpoint_auth_method: "client_secret_post" }],
  claims: { email: ["email", "email_verified"], profile: ["name"] },
  findAccount,
}).listen(%(port)d, "127.0.0.1", () => console.log("listening"));
"""
NGINX = """
daemon off;
master_process off;
pid nginx.pid;
error_log stderr notice;
events {}
http {
    access_log off;
    client_body_temp_path body; proxy_temp_path proxy;
    fastcgi_temp_path fastcgi; uwsgi_temp_path uwsgi; scgi_temp_path scgi;
    server { listen 127.0.0.1:%d; %s }
}
"""


@pytest.fixture
def site(deployment, start_process, tmp_path):
    """The portal's address. nginx is set up with the manual's own lines."""
    module = CHECKOUT / ".venv/oidc/node_modules/oidc-provider/lib/index.js"
    if not module.exists():
        pytest.skip("oidc-provider is not installed: npm install --prefix .venv/oidc oidc-provider@8")
    nginx, node = program("nginx", "/usr/sbin/nginx"), program("node")
    inner, outer, issuer = free_port(), free_port(), free_port()
    address = f"http://127.0.0.1:{outer}/comparisons/"

    callback = json.dumps(f"{address}account/institute/callback/")
    script = PROVIDER % {"module": json.dumps(module.as_uri()), "port": issuer, "callback": callback}
    (tmp_path / "provider.mjs").write_text(script)
    provider = start_process([node, "provider.mjs"])

    manual = (CHECKOUT / "docs/deployment.md").read_text(encoding="utf-8")
    location = re.search(r"```nginx\n(.*?)```", manual, re.DOTALL)[1].replace(":8000", f":{inner}")
    (tmp_path / "nginx.conf").write_text(NGINX % (outer, location))
    proxy = start_process([nginx, "-p", tmp_path, "-c", "nginx.conf", "-e", "stderr"])

    variables = {
        "KCPORTAL_URL": address,
        "KCPORTAL_PROXIES": "1",
        "KCPORTAL_OIDC_ISSUER": f"http://localhost:{issuer}",
        "KCPORTAL_OIDC_CLIENT_ID": "portal",
        "KCPORTAL_OIDC_SECRET": "secret",
        "KCPORTAL_OIDC_NAME": "the institute",
        "NO_PROXY": "*",
    }
    deployment.start("kcportal", "serve", "--port", str(inner), **variables).wait_for_output(re.escape(address))
    provider.wait_for_output("listening")
    proxy.wait_for_output("RLIMIT_NOFILE")
    return address


class Visitor(requests.Session):
    def __init__(self):
        super().__init__()
        self.trust_env = False

    def request(self, *words, **options):
        return super().request(*words, timeout=PATIENCE, **options)

    def sign_in(self, address, name):
        """From a page of the portal, through the provider's two pages. Returns the page that it ends on."""
        link = re.search(r'href="([^"]+)">Sign in with the institute', self.get(address).text)[1]
        page = self.get(urljoin(address, link))
        page = self.post(page.url, {"prompt": "login", "login": name, "password": "any"})
        return self.post(page.url, {"prompt": "consent"})

    def submit(self, page, **fields):
        token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', page.text)[1]
        return self.post(page.url, {"csrfmiddlewaretoken": token, **fields})


def sign_in(address, name):
    with Visitor() as visitor:
        return visitor.sign_in(address, name).text


def test_the_provider_names_a_person_and_gives_no_role(cast, site):
    assert "not verified" in sign_in(site, "1 rival@example.org unverified")
    assert "DEMO.T-K1" in sign_in(site, "2 Rival@example.org")
    assert "DEMO.T-K1" in sign_in(site, "2 Rival@example.org")
    assert "linked to another person" in sign_in(site, "3 rival@example.org")

    assert "You are in no comparison yet" in sign_in(site, "4 stranger@example.org")
    stranger = User.objects.get(email="stranger@example.org")
    assert (stranger.name, stranger.rights, stranger.has_password) == ("From the provider", "member", False)

    invite(actor=person("admin", is_administrator=True), email="invited@example.org")
    assert "New comparison" in sign_in(site, "5 invited@example.org")

    User.objects.filter(email="participant@example.org").update(is_active=False)
    assert "DEMO.T-K1" not in sign_in(site, "6 participant@example.org")

    link = invitations.invite(cast.coordinator, email="new@example.org", role=Role.REVIEWER).link
    with Visitor() as visitor:
        page = visitor.sign_in(site + urlsplit(link).path[1:], "7 new@example.org")
        assert "You have joined DEMO.T-K1" in visitor.submit(page).text
        assert "did not work" in Visitor().get(f"{site}account/institute/callback/?code=1&state=2").text


def test_every_link_stays_under_the_path(cast, site):
    with Visitor() as visitor:
        visitor.sign_in(site, "1 coordinator@example.org")
        assert {cookie.path for cookie in visitor.cookies if cookie.domain == "127.0.0.1"} == {"/comparisons/"}
        waiting, kinds = [site, f"{site}api/v1/reference/"], set()
        while waiting:
            page = visitor.get(waiting.pop())
            assert page.status_code in (200, 403, 405), page.url  # 405: a button's address
            is_page = "html" in page.headers["Content-Type"]
            for link in re.findall(r'(?:href|src|action|data-[\w-]+)="(/[^"#?]*)', page.text if is_page else ""):
                assert link.startswith("/comparisons/"), f"{page.url} has {link}"
                kind = re.sub(r"[\da-f-]{36}", "", link)
                if kind not in kinds and not link.endswith((".pdf", ".docx", ".xlsx")):
                    kinds.add(kind)
                    waiting.append(urljoin(site, link))
        assert len(kinds) > 40

        page = visitor.get(f"{site}c/{cast.comparison.slug}/protocol/abandon/")
        assert visitor.submit(page, reason="A trial.").url == f"{site}c/{cast.comparison.slug}/"
    assert Mail.objects.filter(subject__contains="abandoned").exists()
