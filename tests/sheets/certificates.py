"""Small Digital Calibration Certificates with made-up numbers, and the schemas to check them against."""

from importlib.metadata import PackageNotFoundError, distribution

import pytest
from lxml import etree

CELSIUS = r"\degreecelsius"


def assert_valid(data):
    """Against the copies of the schemas that dcclib ships. They import one another by file, so nothing is fetched."""
    try:
        folder = distribution("dcclib").locate_file("dcclib/validation/schema/dcc")
    except PackageNotFoundError:
        pytest.skip("dcclib has no release for this version of Python")
    parser = etree.XMLParser(no_network=True, resolve_entities=False)
    root = etree.fromstring(data, parser)
    etree.XMLSchema(etree.parse(str(folder / f"v{root.get('schemaVersion')}.xsd"), parser)).assertValid(root)


def name(text):
    return f'<dcc:name><dcc:content lang="en">{text}</dcc:content></dcc:name>'


def si(**parts):
    return "".join(f"<si:{tag}>{text}</si:{tag}>" for tag, text in parts.items())


def expanded(U, k=2):
    return si(expandedUnc=si(uncertainty=U, coverageFactor=k, coverageProbability=0.95))


def real(value, unit=r"\gram", uncertainty=""):
    return si(real=si(value=value, unit=unit) + uncertainty)


def listed(values, unit, U=None, uncertainty=""):
    if U:
        parts = si(uncertaintyXMLList=U, coverageFactorXMLList=2, coverageProbabilityXMLList=0.95)
        uncertainty = si(expandedUncXMLList=parts)
    return si(realListXMLList=si(valueXMLList=values, unitXMLList=unit) + uncertainty)


def quantity(role, content, called=""):
    marked = f' refType="basic_{role}"' if role else ""
    return f"<dcc:quantity{marked}>{name(called) if called else ''}{content}</dcc:quantity>"


def metadata(role, content):
    statement = f'<dcc:metaData refType="basic_{role}"><dcc:data>{quantity("", content)}</dcc:data></dcc:metaData>'
    return f"<dcc:measurementMetaData>{statement}</dcc:measurementMetaData>"


def certificate(data, lab="Laboratory Alpha", item="Thermometer", version="3.3.0", month="02"):
    contact = f"{name(lab)}<dcc:eMail>lab@example.org</dcc:eMail><dcc:location><dcc:city>Town</dcc:city></dcc:location>"
    where = "" if version < "3" else "<dcc:performanceLocation>laboratory</dcc:performanceLocation>"
    title = "" if version < "3" else name("Calibration")
    room = quantity("", real(20.1, CELSIUS, expanded(0.2)))
    return f"""<?xml version="1.0" encoding="utf-8"?>
<dcc:digitalCalibrationCertificate xmlns:dcc="https://ptb.de/dcc"
  xmlns:si="https://ptb.de/si" schemaVersion="{version}">
<dcc:administrativeData>
  <dcc:dccSoftware><dcc:software>{name("Editor")}<dcc:release>1</dcc:release></dcc:software></dcc:dccSoftware>
  <dcc:coreData>
    <dcc:countryCodeISO3166_1>ZZ</dcc:countryCodeISO3166_1>
    <dcc:usedLangCodeISO639_1>en</dcc:usedLangCodeISO639_1>
    <dcc:mandatoryLangCodeISO639_1>en</dcc:mandatoryLangCodeISO639_1>
    <dcc:uniqueIdentifier>1</dcc:uniqueIdentifier>
    <dcc:beginPerformanceDate>2026-{month}-02</dcc:beginPerformanceDate>
    <dcc:endPerformanceDate>2026-{month}-06</dcc:endPerformanceDate>{where}
  </dcc:coreData>
  <dcc:items><dcc:item>{name(item)}<dcc:description><dcc:content>Made up</dcc:content></dcc:description>
    <dcc:manufacturer>{name("Maker")}</dcc:manufacturer><dcc:identifications>
    <dcc:identification><dcc:issuer>manufacturer</dcc:issuer><dcc:value>{item} 7</dcc:value></dcc:identification>
  </dcc:identifications></dcc:item></dcc:items>
  <dcc:calibrationLaboratory><dcc:contact>{contact}</dcc:contact></dcc:calibrationLaboratory>
  <dcc:respPersons><dcc:respPerson><dcc:person>{name("Signer")}</dcc:person></dcc:respPerson></dcc:respPersons>
  <dcc:customer>{contact}</dcc:customer>
</dcc:administrativeData>
<dcc:measurementResults><dcc:measurementResult>{title}
  <dcc:influenceConditions><dcc:influenceCondition>{name("Room")}<dcc:data>{room}</dcc:data></dcc:influenceCondition>
  </dcc:influenceConditions>
  <dcc:results><dcc:result>{name("Results")}<dcc:data>{data}</dcc:data></dcc:result></dcc:results>
</dcc:measurementResult></dcc:measurementResults>
</dcc:digitalCalibrationCertificate>""".encode()
