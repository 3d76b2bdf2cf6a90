\ kopt: the optimum is the smallest k of this house-allocation market, minus 1
\ a0 is "a"
\ a1 is "b"
\ a2 is "c"
\ o0 is "x"
\ o1 is "y"
\ File written by HiGHS .lp file handler
min
 obj: +1 u_a0 +1 u_a1 +1 u_a2 +1 y_o0 +1 y_o1 
st
 r0: +1 x_a0_o0 +1 x_a0_o1 <= +1
 r1: +1 x_a1_o0 +1 x_a1_o1 <= +1
 r2: +1 x_a0_o0 +1 x_a1_o0 +1 x_a2_o0 <= +1
 r3: +1 x_a0_o1 +1 x_a1_o1 <= +1
 r4: +1 x_a0_o0 +1 u_a0 +1 y_o0 >= +1
 r5: +1 x_a0_o0 +1 x_a0_o1 +1 u_a0 +1 y_o1 >= +1
 r6: +1 x_a1_o0 +1 u_a1 +1 y_o0 >= +1
 r7: +1 x_a1_o0 +1 x_a1_o1 +1 u_a1 +1 y_o1 >= +1
 r8: +1 x_a2_o0 +1 u_a2 +1 y_o0 >= +1
bounds
 x_a0_o0 <= 1
 x_a0_o1 <= 1
 x_a1_o0 <= 1
 x_a1_o1 <= 1
 x_a2_o0 <= 1
 u_a0 <= 1
 u_a1 <= 1
 u_a2 <= 1
 y_o0 <= 1
 y_o1 <= 1
binaries
 x_a0_o0
 x_a0_o1
 x_a1_o0
 x_a1_o1
 x_a2_o0
 u_a0
 u_a1
 u_a2
 y_o0
 y_o1
generals
end
