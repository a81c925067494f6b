"""For each line that it reads, prints the example's loss and its gradient by MrMustard."""

import json
import sys

import gradient_inputs as task
import tensorflow as tf
from mrmustard import math
from mrmustard.lab import Attenuator, BSgate, Sgate, Vacuum

math.change_backend("tensorflow")
parameters, cat = tf.Variable(task.START), tf.constant(task.cat())

for _ in sys.stdin:
    with tf.GradientTape() as tape:
        state = Vacuum(3) >> Sgate(r=parameters[:3])
        for index, modes in enumerate(task.SPLITTERS):
            state = state >> BSgate(theta=parameters[3 + index])[modes]
        state = state >> Attenuator(list(task.TRANSMISSIONS))
        box = state.dm([task.CUTOFF, *(photons + 1 for photons in task.HERALD)])
        heralded = tf.math.real(box[:, -1, -1, :, -1, -1])
        chance, overlap = tf.linalg.trace(heralded), tf.einsum("j,jk,k", cat, heralded, cat)
        loss = -overlap / chance - task.REWARD * tf.experimental.numpy.log10(chance)
    gradient = tf.convert_to_tensor(tape.gradient(loss, parameters))
    print(json.dumps([float(loss), gradient.numpy().tolist()]), flush=True)
