"""Input that is read exactly as sent: nothing is ignored, converted or rounded."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import IO, Any, NoReturn
from uuid import UUID

from drf_spectacular.extensions import OpenApiSerializerFieldExtension
from rest_framework import serializers
from rest_framework.exceptions import APIException, ParseError
from rest_framework.parsers import BaseParser

from clearing import json_text
from documents.numbers import quote

LARGEST_BODY = 1024 * 1024
LARGEST_WHOLE = 10**15
CODE = "[-a-zA-Z0-9_]{1,40}"


class TooLarge(APIException):
    status_code = 413
    default_detail = "The request is larger than the limit of 1 MB."


class StrictJSONParser(BaseParser):
    media_type = "application/json"

    def parse(self, stream: IO[Any], media_type: Any = None, parser_context: Any = None) -> Any:
        content = stream.read(LARGEST_BODY + 1)
        if len(content) > LARGEST_BODY:
            raise TooLarge
        try:
            return json_text.loads(content, _refuse_repeat, parse_float=Decimal)
        except (ValueError, ArithmeticError, RecursionError) as error:
            raise ParseError(f"The request is not valid JSON: {error}.") from None


def _refuse_repeat(key: str, members: dict[str, Any]) -> NoReturn:
    raise ParseError(f"The key {quote(key)} is given twice.")


class StrictSerializer(serializers.Serializer):
    """For requests. A misspelt key would otherwise change a bid without a word."""

    def to_internal_value(self, data: Any) -> Any:
        for key in data if isinstance(data, Mapping) else ():
            if key not in self.fields:
                sentence = f"{quote(key)} is not a known key. The keys here are: {', '.join(self.fields)}."
                raise serializers.ValidationError({quote(key)[1:-1]: [sentence]})
        return super().to_internal_value(data)


class Whole(serializers.IntegerField):
    def __init__(self, **options: Any) -> None:
        super().__init__(**{"min_value": 0, "max_value": 1_000_000, **options})

    def to_internal_value(self, data: Any) -> int:
        # To JSON Schema, 20.0 is a whole number. The bound comes first, since 1e999999 is one too.
        if type(data) not in (int, Decimal) or not -LARGEST_WHOLE < data < LARGEST_WHOLE or data != int(data):
            raise serializers.ValidationError(f"Give a whole number up to {self.max_value:,}, without quotes.")
        return int(data)


class Text(serializers.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(trim_whitespace=False, **options)

    def to_internal_value(self, data: Any) -> str:
        if not isinstance(data, str):
            raise serializers.ValidationError("Give a string.")
        return super().to_internal_value(data)


class Patterned(serializers.Field):
    """A string of one form. `schema` is added to its description in OpenAPI."""

    pattern = ""
    sentence = ""
    schema: dict[str, Any] = {}

    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(data, str) or not re.fullmatch(self.pattern, data):
            raise serializers.ValidationError(self.sentence)
        return data

    def to_representation(self, value: Any) -> str:
        return str(value)


class Code(Patterned):
    pattern = CODE
    sentence = "Give a product's code, as the auction's state lists it."
    schema = {"example": "17-month"}


class Id(Patterned):
    pattern = "[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}"
    sentence = "Give an id exactly as the API gave it."
    schema = {"format": "uuid"}

    def to_internal_value(self, data: Any) -> UUID:
        return UUID(super().to_internal_value(data))


class Amount(Patterned):
    """Money or MW as a decimal string, since a JSON number may already have been rounded by its sender."""

    def __init__(self, *, places: int = 2, **options: Any) -> None:
        super().__init__(**options)
        self.pattern = rf"[0-9]{{1,7}}(\.[0-9]{{1,{places}}})?"
        example = "74.20" if places > 1 else "74.2"
        self.sentence = f'Give a string of digits with at most {places} after the point, such as "{example}".'
        self.schema = {"example": example}

    def to_internal_value(self, data: Any) -> Decimal:
        return Decimal(super().to_internal_value(data))


class ByProduct(serializers.DictField):
    def to_internal_value(self, data: Any) -> Any:
        for key in data if isinstance(data, Mapping) else ():
            if not re.fullmatch(CODE, key):
                raise serializers.ValidationError(f"{quote(key)} is not a product's code.")
        return super().to_internal_value(data)


class PatternedSchema(OpenApiSerializerFieldExtension):
    target_class = Patterned
    match_subclasses = True

    def map_serializer_field(self, auto_schema: Any, direction: Any) -> dict[str, Any]:
        return {"type": "string", "pattern": f"^{self.target.pattern}$", **self.target.schema}
