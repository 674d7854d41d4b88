def preview(client, url, **changes):
    """Send the page's form as it stands, with these changes and a reason."""
    form = client.get(url).context["form"]
    data = {field.name: field.value() for field in form if field.value() is not None and field.value() is not False}
    data |= {"reason": "A private reason", **changes}
    response = client.post(url, data)
    response.sent = data
    return response


def confirm(client, url, **changes):
    response = preview(client, url, **changes)
    if response.status_code == 200 and "seen" in response.context:
        return client.post(url, {**response.sent, "seen": response.context["seen"]})
    return response


def errors(response):
    return {field: " ".join(messages) for field, messages in response.context["form"].errors.items()}
