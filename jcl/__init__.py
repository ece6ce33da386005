"""Job control: OS/MVT JCL on the IBM 360/195, and SCOPE 3.3 on the CDC 6600."""
