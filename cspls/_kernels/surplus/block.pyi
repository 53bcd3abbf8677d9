from cspls._kernels.core.model import Rules

class Block:
    def __init__(self, rules: Rules) -> None: ...
