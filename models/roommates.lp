\ kopt: the optimum is the smallest k of this roommates market, minus 1
\ a0 is "a"
\ a1 is "b"
\ a2 is "c"
\ File written by HiGHS .lp file handler
min
 obj: +1 y_a0 +1 y_a1 +1 y_a2 +1 q0_r0 +1 q0_r1 +1 q0_r2 +1 q1_r0 +1 q1_r1 +1 q1_r2 
st
 r0: +1 x_a0_a1 +1 x_a0_a2 <= +1
 r1: +1 x_a0_a1 +1 x_a1_a2 <= +1
 r2: +1 x_a0_a2 +1 x_a1_a2 <= +1
 r3: +1 m0_a0_r0 = +1
 r4: +1 m0_a1_r0 +1 m0_a2_r0 -2 q0_r0 = -0
 r5: -1 m0_a0_r0 +1 m0_a1_r0 <= -0
 r6: -1 m0_a0_r0 +1 m0_a2_r0 <= -0
 r7: +1 m0_a1_r0 +1 m0_a1_r1 = +1
 r8: +1 m0_a2_r1 -2 q0_r1 = -0
 r9: -1 m0_a1_r1 +1 m0_a2_r1 <= -0
 r10: +1 m0_a2_r0 +1 m0_a2_r1 +1 m0_a2_r2 = +1
 r11: -2 q0_r2 = -0
 r12: +1 m0_a0_r0 -1 m0_a1_r0 +1 in0_a0_a1 <= +1
 r13: +1 m0_a0_r0 -1 m0_a2_r0 +1 in0_a0_a2 <= +1
 r14: +1 m0_a1_r0 -1 m0_a2_r0 +1 in0_a1_a2 <= +1
 r15: +1 m0_a1_r1 -1 m0_a2_r1 +1 in0_a1_a2 <= +1
 r16: +1 m1_a0_r0 = +1
 r17: +1 m1_a1_r0 +1 m1_a2_r0 -2 q1_r0 = -0
 r18: -1 m1_a0_r0 +1 m1_a1_r0 <= -0
 r19: -1 m1_a0_r0 +1 m1_a2_r0 <= -0
 r20: +1 m1_a1_r0 +1 m1_a1_r1 = +1
 r21: +1 m1_a2_r1 -2 q1_r1 = -0
 r22: -1 m1_a1_r1 +1 m1_a2_r1 <= -0
 r23: +1 m1_a2_r0 +1 m1_a2_r1 +1 m1_a2_r2 = +1
 r24: -2 q1_r2 = -0
 r25: +1 m1_a0_r0 -1 m1_a1_r0 +1 in1_a0_a1 <= +1
 r26: +1 m1_a0_r0 -1 m1_a2_r0 +1 in1_a0_a2 <= +1
 r27: +1 m1_a1_r0 -1 m1_a2_r0 +1 in1_a1_a2 <= +1
 r28: +1 m1_a1_r1 -1 m1_a2_r1 +1 in1_a1_a2 <= +1
 r29: +2 x_a0_a1 +1 x_a1_a2 +1 y_a0 +1 y_a1 +1 in0_a0_a1 +1 in1_a0_a1 >= +2
 r30: +1 x_a0_a1 +2 x_a0_a2 +1 y_a0 +1 y_a2 +1 in0_a0_a2 +1 in1_a0_a2 >= +2
 r31: +1 x_a0_a2 +2 x_a1_a2 +1 y_a1 +1 y_a2 +1 in0_a1_a2 +1 in1_a1_a2 >= +2
bounds
 x_a0_a1 <= 1
 x_a0_a2 <= 1
 x_a1_a2 <= 1
 y_a0 <= 2
 y_a1 <= 2
 y_a2 <= 2
 m0_a0_r0 <= 1
 m0_a1_r0 <= 1
 m0_a1_r1 <= 1
 m0_a2_r0 <= 1
 m0_a2_r1 <= 1
 m0_a2_r2 <= 1
 q0_r0 <= 1
 q0_r1 <= 1
 q0_r2 <= 1
 in0_a0_a1 <= 1
 in0_a0_a2 <= 1
 in0_a1_a2 <= 1
 m1_a0_r0 <= 1
 m1_a1_r0 <= 1
 m1_a1_r1 <= 1
 m1_a2_r0 <= 1
 m1_a2_r1 <= 1
 m1_a2_r2 <= 1
 q1_r0 <= 1
 q1_r1 <= 1
 q1_r2 <= 1
 in1_a0_a1 <= 1
 in1_a0_a2 <= 1
 in1_a1_a2 <= 1
binaries
 x_a0_a1
 x_a0_a2
 x_a1_a2
 m0_a0_r0
 m0_a1_r0
 m0_a1_r1
 m0_a2_r0
 m0_a2_r1
 m0_a2_r2
 q0_r0
 q0_r1
 q0_r2
 m1_a0_r0
 m1_a1_r0
 m1_a1_r1
 m1_a2_r0
 m1_a2_r1
 m1_a2_r2
 q1_r0
 q1_r1
 q1_r2
generals
 y_a0
 y_a1
 y_a2
end
