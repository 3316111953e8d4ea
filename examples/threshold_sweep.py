"""See how much the time in bradykinesia depends on where its target lies.

python examples/threshold_sweep.py demo-output/demo-wrist.klog
"""

import sys

import kinelog

recording = kinelog.read(sys.argv[1])
for target_bks in range(22, 33, 2):
    result = kinelog.analyze(recording, parameters=kinelog.Parameters(target_bks=target_bks), intervals=False)
    print(f"target BKS {target_bks}: PTB {result.summary['ptb']:.1f}%")
