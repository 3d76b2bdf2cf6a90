\ kopt: the optimum is the smallest k of this marriage market, minus 1
\ a0 is "a"
\ a1 is "b"
\ a2 is "x"
\ File written by HiGHS .lp file handler
min
 obj: +1 y1_a0 +2 y2_a0 +1 y1_a1 +2 y2_a1 +1 y1_a2 +2 y2_a2 
st
 r0: +1 x_a0_a2 +1 x_a1_a2 <= +1
 r1: +1 y0_a0 +1 y1_a0 +1 y2_a0 = +1
 r2: +1 x_a0_a2 -1 x0_a0_a2 -1 x1_a0_a2 -1 x2_a0_a2 = -0
 r3: +1 y0_a0 -1 envy0_a0_t0 -1 x0_a0_a2 = -0
 r4: +1 y1_a0 -1 envy1_a0_t0 -1 x1_a0_a2 = -0
 r5: +1 y2_a0 -1 envy2_a0_t0 -1 x2_a0_a2 = -0
 r6: +1 y0_a1 +1 y1_a1 +1 y2_a1 = +1
 r7: +1 x_a1_a2 -1 x0_a1_a2 -1 x1_a1_a2 -1 x2_a1_a2 = -0
 r8: +1 y0_a1 -1 envy0_a1_t0 -1 x0_a1_a2 = -0
 r9: +1 y1_a1 -1 envy1_a1_t0 -1 x1_a1_a2 = -0
 r10: +1 y2_a1 -1 envy2_a1_t0 -1 x2_a1_a2 = -0
 r11: +1 y0_a2 +1 y1_a2 +1 y2_a2 = +1
 r12: +1 x_a1_a2 -1 x0_a2_a1 -1 x1_a2_a1 -1 x2_a2_a1 = -0
 r13: +1 y0_a2 -1 envy0_a2_t0 -1 x0_a2_a1 = -0
 r14: +1 y1_a2 -1 envy1_a2_t0 -1 x1_a2_a1 = -0
 r15: +1 y2_a2 -1 envy2_a2_t0 -1 x2_a2_a1 = -0
 r16: +1 x_a0_a2 -1 x0_a2_a0 -1 x1_a2_a0 -1 x2_a2_a0 = -0
 r17: +1 envy0_a2_t0 -1 envy0_a2_t1 -1 x0_a2_a0 = -0
 r18: +1 envy1_a2_t0 -1 envy1_a2_t1 -1 x1_a2_a0 = -0
 r19: +1 envy2_a2_t0 -1 envy2_a2_t1 -1 x2_a2_a0 = -0
 r20: +1 envy0_a0_t0 -1 y1_a2 -1 y2_a2 +1 envy1_a2_t1 +1 x1_a2_a0 +1 x2_a2_a0 <= -0
 r21: +1 envy0_a1_t0 -1 y1_a2 -1 y2_a2 +1 envy1_a2_t0 +1 x1_a2_a1 +1 x2_a2_a1 <= -0
 r22: -1 y1_a1 -1 y2_a1 +1 envy1_a1_t0 +1 x1_a1_a2 +1 x2_a1_a2 +1 envy0_a2_t0 <= -0
 r23: -1 y1_a0 -1 y2_a0 +1 envy1_a0_t0 +1 x1_a0_a2 +1 x2_a0_a2 +1 envy0_a2_t1 <= -0
bounds
 x_a0_a2 <= 1
 x_a1_a2 <= 1
 y0_a0 <= 1
 y1_a0 <= 1
 y2_a0 <= 1
 envy0_a0_t0 <= 1
 envy1_a0_t0 <= 1
 envy2_a0_t0 <= 1
 x0_a0_a2 <= 1
 x1_a0_a2 <= 1
 x2_a0_a2 <= 1
 y0_a1 <= 1
 y1_a1 <= 1
 y2_a1 <= 1
 envy0_a1_t0 <= 1
 envy1_a1_t0 <= 1
 envy2_a1_t0 <= 1
 x0_a1_a2 <= 1
 x1_a1_a2 <= 1
 x2_a1_a2 <= 1
 y0_a2 <= 1
 y1_a2 <= 1
 y2_a2 <= 1
 envy0_a2_t0 <= 1
 envy1_a2_t0 <= 1
 envy2_a2_t0 <= 1
 x0_a2_a1 <= 1
 x1_a2_a1 <= 1
 x2_a2_a1 <= 1
 envy0_a2_t1 <= 1
 envy1_a2_t1 <= 1
 envy2_a2_t1 <= 1
 x0_a2_a0 <= 1
 x1_a2_a0 <= 1
 x2_a2_a0 <= 1
binaries
 x_a0_a2
 x_a1_a2
 y0_a0
 y1_a0
 y2_a0
 y0_a1
 y1_a1
 y2_a1
 y0_a2
 y1_a2
 y2_a2
generals
end
