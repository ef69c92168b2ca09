#include "textflag.h"

// A lane is 128 bytes, and fills the four registers Y0 to Y3.
#define EACH(F) F(0, Y0); F(32, Y1); F(64, Y2); F(96, Y3)

#define ZERO(at, y) VXORPD y, y, y

// The operands of applyAVX2 are at SI, DX and BX, and its result at DI, each plus AX.
#define LOAD(at, y) VMOVUPD at(SI)(AX*1), y
#define STORE(at, y) VMOVUPD y, at(DI)(AX*1)
#define ADD(at, y) VADDPD at(DX)(AX*1), y, y
#define SUB(at, y) VSUBPD at(DX)(AX*1), y, y
#define MUL(at, y) VMULPD at(DX)(AX*1), y, y
#define DIV(at, y) VDIVPD at(DX)(AX*1), y, y
#define MULADD(at, y) VMOVUPD at(DX)(AX*1), Y4; VFMADD213PD at(BX)(AX*1), Y4, y
#define NEG(at, y) VXORPD Y5, y, y
#define ABS(at, y) VANDNPD y, Y5, y
#define MIN(at, y) VMINPD at(DX)(AX*1), y, y
#define MAX(at, y) VMAXPD at(DX)(AX*1), y, y
#define SQRT(at, y) VSQRTPD y, y

// A comparison sets all bits where it holds, and that is a NaN. Predicate 3 is "either is NaN",
// 0x11 is "less" and 0x0c is "not equal". LESS wants ones in Y5, and SELECT zeros.
#define LESS(at, y) \
	VCMPPD $3, at(DX)(AX*1), y, Y4;   \
	VCMPPD $0x11, at(DX)(AX*1), y, y; \
	VANDPD Y5, y, y;                  \
	VORPD  Y4, y, y

#define SELECT(at, y) \
	VCMPPD    $3, y, y, Y4;           \
	VCMPPD    $0x0c, Y5, y, Y6;       \
	VMOVUPD   at(BX)(AX*1), y;        \
	VBLENDVPD Y6, at(DX)(AX*1), y, y; \
	VORPD     Y4, y, y

// CASE applies F to every lane, from the last, if the operation in CX is op.
#define CASE(op, F, loop, other) \
	CMPQ CX, $op;  \
	JNE  other;    \
loop:              \
	EACH(LOAD);    \
	EACH(F);       \
	EACH(STORE);   \
	SUBQ $128, AX; \
	JGE  loop;     \
	JMP  done;     \
other:

TEXT ·applyAVX2(SB), NOSPLIT, $0-104
	MOVQ op+0(FP), CX
	MOVQ out_base+8(FP), DI
	MOVQ out_len+16(FP), AX
	MOVQ a_base+32(FP), SI
	MOVQ b_base+56(FP), DX
	MOVQ c_base+80(FP), BX
	SHLQ $7, AX
	SUBQ $128, AX
	JLT  done
	CASE(2, MUL, mul, notMul)
	CASE(4, MULADD, mulAdd, notMulAdd)
	CASE(0, ADD, add, notAdd)
	CASE(1, SUB, sub, notSub)
	CASE(3, DIV, div, notDiv)
	CASE(6, SQRT, sqrt, notSqrt)
	CASE(10, MIN, least, notMin)
	CASE(11, MAX, greatest, notMax)
	VPCMPEQQ Y5, Y5, Y5
	VPSLLQ   $63, Y5, Y5
	CASE(5, NEG, neg, notNeg)
	CASE(9, ABS, abs, notAbs)
	VXORPD   Y5, Y5, Y5
	CASE(8, SELECT, choose, notSelect)
	VPCMPEQQ Y5, Y5, Y5
	VPSRLQ   $54, Y5, Y5
	VPSLLQ   $52, Y5, Y5 // 0x3ff << 52 is 1.0
	CASE(7, LESS, less, notLess)

done:
	VZEROUPPER
	RET

#define WEIGH(at, y) VFMADD231PD at(SI)(AX*1), Y4, y

TEXT ·combineAVX2(SB), NOSPLIT, $0-72
	MOVQ out_base+0(FP), DI
	MOVQ out_len+8(FP), AX
	MOVQ weights_base+24(FP), BX
	MOVQ weights_len+32(FP), R8
	SHLQ $7, AX
	JMP  nextLane

lane:
	EACH(ZERO)
	MOVQ terms_base+48(FP), DX
	XORQ CX, CX
	JMP  moreTerms

term:
	VBROADCASTSD (BX)(CX*8), Y4
	MOVQ         (DX), SI
	EACH(WEIGH)
	ADDQ         $24, DX
	INCQ         CX

moreTerms:
	CMPQ CX, R8
	JLT  term
	EACH(STORE)

nextLane:
	SUBQ $128, AX
	JGE  lane
	VZEROUPPER
	RET

#define TERM(at, y) VMOVUPD at(AX), Y4; VFMADD231PD at(BX), Y4, y
#define FINISH(at, y) VFMADD213PD at(R10), Y5, y; VMOVUPD y, at(DI)

TEXT ·productAVX2(SB), NOSPLIT, $0-64
	MOVQ         shape_L+0(FP), R8
	MOVQ         shape_N+16(FP), R9
	MOVQ         out+24(FP), DI
	MOVQ         c+32(FP), R10
	VBROADCASTSD s+40(FP), Y5
	MOVQ         a+48(FP), SI
	SHLQ         $7, R9          // bytes in a row of b

row:
	XORQ DX, DX

entry:
	MOVQ SI, AX
	MOVQ b+56(FP), BX
	ADDQ DX, BX
	MOVQ shape_M+8(FP), CX
	EACH(ZERO)

term:
	EACH(TERM)
	ADDQ $128, AX
	ADDQ R9, BX
	DECQ CX
	JNZ  term
	EACH(FINISH)
	ADDQ $128, DI
	ADDQ $128, R10
	ADDQ $128, DX
	CMPQ DX, R9
	JLT  entry
	MOVQ AX, SI
	DECQ R8
	JNZ  row
	VZEROUPPER
	RET

#define ADDABS(at, y) VANDPD at(SI), Y5, Y4; VADDPD Y4, y, y

TEXT ·normAVX2(SB), NOSPLIT, $0-32
	MOVQ     sum+0(FP), DI
	MOVQ     x_base+8(FP), SI
	MOVQ     x_len+16(FP), CX
	VPCMPEQQ Y5, Y5, Y5
	VPSRLQ   $1, Y5, Y5
	EACH(ZERO)
	JMP      next

lane:
	EACH(ADDABS)
	ADDQ $128, SI

next:
	DECQ CX
	JGE  lane
	XORQ AX, AX
	EACH(STORE)
	VZEROUPPER
	RET

// REDUCE writes four numbers x as k·c + r, from the head of the table at BX.
// It leaves r in Y0 and k in the low bits of Y1.
#define REDUCE \
	VMOVUPD      (SI)(AX*1), Y0; \
	VBROADCASTSD (BX), Y1;       \
	VBROADCASTSD 8(BX), Y2;      \
	VFMADD213PD  Y2, Y0, Y1;     \
	VSUBPD       Y2, Y1, Y2;     \
	VBROADCASTSD 16(BX), Y3;     \
	VFNMADD231PD Y3, Y2, Y0;     \
	VBROADCASTSD 24(BX), Y3;     \
	VFNMADD231PD Y3, Y2, Y0

// HORNER sets p to p·t plus entry i of the table.
#define HORNER(i, t, p) VBROADCASTSD (8*i)(BX), Y5; VFMADD213PD Y5, t, p
#define HORNER4(i, t, p) HORNER(i, t, p); HORNER((i+1), t, p); HORNER((i+2), t, p); HORNER((i+3), t, p)

TEXT ·sineAVX2(SB), NOSPLIT, $0-64
	MOVQ         out_base+0(FP), DI
	MOVQ         out_len+8(FP), AX
	MOVQ         x_base+24(FP), SI
	VPBROADCASTQ quarters+48(FP), Y6
	MOVQ         table+56(FP), BX
	SHLQ         $7, AX
	JMP          next

four:
	REDUCE
	VMULPD       Y0, Y0, Y2
	VBROADCASTSD 32(BX), Y3
	HORNER4(5, Y2, Y3)
	HORNER(9, Y2, Y3)
	HORNER(10, Y2, Y3)
	HORNER(11, Y2, Y3)
	VMULPD       Y2, Y0, Y4
	VFMADD213PD  Y0, Y4, Y3   // sin r
	VBROADCASTSD 96(BX), Y4
	HORNER4(13, Y2, Y4)
	HORNER4(17, Y2, Y4)       // cos r

	// Bit 0 of the quadrant picks the cosine, and bit 1 changes the sign.
	VPADDQ    Y6, Y1, Y1
	VPSLLQ    $63, Y1, Y2
	VBLENDVPD Y2, Y4, Y3, Y3
	VPSRLQ    $1, Y1, Y1
	VPSLLQ    $63, Y1, Y1
	VXORPD    Y1, Y3, Y3
	STORE(0, Y3)

next:
	SUBQ $32, AX
	JGE  four
	VZEROUPPER
	RET

TEXT ·expAVX2(SB), NOSPLIT, $0-56
	MOVQ out_base+0(FP), DI
	MOVQ out_len+8(FP), AX
	MOVQ x_base+24(FP), SI
	MOVQ table+48(FP), BX
	SHLQ $7, AX
	JMP  next

four:
	REDUCE
	VBROADCASTSD 32(BX), Y3
	HORNER4(5, Y0, Y3)
	HORNER4(9, Y0, Y3)
	HORNER4(13, Y0, Y3)
	HORNER(17, Y0, Y3)
	VPSLLQ       $52, Y1, Y1 // adding k to the exponent multiplies by 2^k
	VPADDQ       Y1, Y3, Y3
	STORE(0, Y3)

next:
	SUBQ $32, AX
	JGE  four
	VZEROUPPER
	RET
