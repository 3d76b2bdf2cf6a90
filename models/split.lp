\ kopt: the optimum is the smallest k of this house-allocation market, minus 1
\ a0 is "a"
\ a1 is "b"
\ a2 is "c"
\ o0 is "x"
\ o1 is "y"
\ File written by HiGHS .lp file handler
min
 obj: +1 y_o0 +1 y_o1 +1 u_a0 +1 u_a1 +1 u_a2 
st
 r0: -1 y_o0 +1 pass_a0_t0 +1 x1_a0_o0 <= -0
 r1: +1 y_o0 +1 x0_a0_o0 <= +1
 r2: -1 u_a0 -1 pass_a0_t0 -1 x0_a0_o0 -1 x1_a0_o0 = -1
 r3: -1 y_o1 +1 pass_a0_t1 +1 x1_a0_o1 <= -0
 r4: +1 y_o1 +1 x0_a0_o1 <= +1
 r5: +1 pass_a0_t0 -1 pass_a0_t1 -1 x0_a0_o1 -1 x1_a0_o1 = -0
 r6: -1 y_o0 +1 pass_a1_t0 +1 x1_a1_o0 <= -0
 r7: +1 y_o0 +1 x0_a1_o0 <= +1
 r8: -1 u_a1 -1 pass_a1_t0 -1 x0_a1_o0 -1 x1_a1_o0 = -1
 r9: -1 y_o1 +1 pass_a1_t1 +1 x1_a1_o1 <= -0
 r10: +1 y_o1 +1 x0_a1_o1 <= +1
 r11: +1 pass_a1_t0 -1 pass_a1_t1 -1 x0_a1_o1 -1 x1_a1_o1 = -0
 r12: -1 y_o0 +1 pass_a2_t0 +1 x1_a2_o0 <= -0
 r13: +1 y_o0 +1 x0_a2_o0 <= +1
 r14: -1 u_a2 -1 pass_a2_t0 -1 x0_a2_o0 -1 x1_a2_o0 = -1
 r15: -1 y_o0 +1 x1_a0_o0 +1 x1_a1_o0 +1 x1_a2_o0 <= -0
 r16: +1 y_o0 +1 x0_a0_o0 +1 x0_a1_o0 +1 x0_a2_o0 <= +1
 r17: -1 y_o1 +1 x1_a0_o1 +1 x1_a1_o1 <= -0
 r18: +1 y_o1 +1 x0_a0_o1 +1 x0_a1_o1 <= +1
bounds
 y_o0 <= 1
 y_o1 <= 1
 u_a0 <= 1
 pass_a0_t0 <= 1
 x0_a0_o0 <= 1
 x1_a0_o0 <= 1
 pass_a0_t1 <= 1
 x0_a0_o1 <= 1
 x1_a0_o1 <= 1
 u_a1 <= 1
 pass_a1_t0 <= 1
 x0_a1_o0 <= 1
 x1_a1_o0 <= 1
 pass_a1_t1 <= 1
 x0_a1_o1 <= 1
 x1_a1_o1 <= 1
 u_a2 <= 1
 pass_a2_t0 <= 1
 x0_a2_o0 <= 1
 x1_a2_o0 <= 1
binaries
 y_o0
 y_o1
generals
end
