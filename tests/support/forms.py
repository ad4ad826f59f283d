"""A page's forms as a browser would send them."""

from html.parser import HTMLParser


class PageForm(dict):
    """The value of each field by its name; a list where there are several."""

    def __init__(self, action):
        self.action, self.texts = action, []  # the names of the fields for typing into

    def add(self, name, value):
        if name not in self:
            self[name] = value
        elif isinstance(self[name], list):
            self[name].append(value)
        else:
            self[name] = [self[name], value]


class _Reader(HTMLParser):
    def __init__(self):
        super().__init__()
        self.forms, self.form, self.textarea, self.select = [], None, None, None

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        name, kind = attrs.get("name"), attrs.get("type", "text")
        if tag == "form" and attrs.get("method") == "post":
            self.form = PageForm(attrs.get("action"))
            self.forms.append(self.form)
        elif self.form is None or "disabled" in attrs:
            return
        elif tag == "textarea":
            self.textarea, self.form[name] = name, ""
            self.form.texts.append(name)
        elif tag == "select":
            self.select = name
        elif tag == "option" and ("selected" in attrs or self.select not in self.form):
            self.form[self.select] = attrs["value"]
        elif tag == "input" and kind in ("radio", "checkbox"):
            if "checked" in attrs:
                self.form.add(name, attrs.get("value", "on"))
        elif tag == "input" and name and kind != "file":
            self.form.add(name, attrs.get("value", ""))
            if kind == "text":
                self.form.texts.append(name)

    def handle_data(self, data):
        if self.textarea:
            self.form[self.textarea] += data.removeprefix("\n")

    def handle_endtag(self, tag):
        self.textarea = None
        if tag == "form":
            self.form = None


def forms_in(response):
    reader = _Reader()
    reader.feed(response.text)
    return reader.forms


def form_in(response, action=None):
    """The page's own form, or the one that is sent to this address."""
    return next(form for form in forms_in(response) if form.action == action)


def open_form(client, url, action=None):
    """Open a tab. Send it later with `client.post(url, tab | {"name": "typed"})`."""
    return form_in(client.get(url), action)
