def beyond_recipes(m, f):
    return {}
