"""Speed and memory. Run a module from the top of the checkout: python -m benchmarks.live"""
