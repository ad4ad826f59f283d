// Every page works without these; each adds comfort where its data attribute or class appears.
import "./copy.js";
import "./decimals.js";
import "./forms.js";
import "./menu.js";
import "./poll.js";
import "./reveal.js";
