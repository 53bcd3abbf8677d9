from cspls._kernels.core.model import Model

class Block:
    def __init__(self, model: Model) -> None: ...
