from .attachment import Attachment
from .ballot import Ballot, PassedOver, Vote
from .comparison import Comparison, Part, ProtocolVersion, WithdrawnMeasurand
from .event import Audience, Event
from .people import Invitation, Laboratory, Member, Role, pilot_among

__all__ = [
    "Attachment",
    "Audience",
    "Ballot",
    "Comparison",
    "Event",
    "Invitation",
    "Laboratory",
    "Member",
    "Part",
    "PassedOver",
    "ProtocolVersion",
    "Role",
    "Vote",
    "WithdrawnMeasurand",
    "pilot_among",
]
