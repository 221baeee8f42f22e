"""Text, which spells either numbers or bytes. It is never judged by its own bytes."""

from prngfp._cli._inputs.byte_stream import ByteStream
from prngfp._cli._inputs.sample import Request, Sample
from prngfp._cli._inputs.written import base64, decimals, declared, digits, dumps

# Each gives None unless the text is of its kind. The more particular come first.
_DECODERS = (declared.dieharder, declared.array, dumps.decode, digits.decode, base64.decode)


def decode(text: ByteStream, request: Request) -> ByteStream | Sample:
    if request.layout.keys() <= {"grid"}:
        for decoder in _DECODERS:
            if found := decoder(text, request):
                return found
    return decimals.sample(text, request)
