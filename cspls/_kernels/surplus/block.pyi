from cspls._kernels.rules import Rules

class Block:
    def __init__(self, rules: Rules) -> None: ...
