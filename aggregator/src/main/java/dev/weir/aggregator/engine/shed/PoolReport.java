package dev.weir.aggregator.engine.shed;

/**
 * One pool on one aggregator. In a dry run, what is called shed is what would be.
 *
 * @param share of the capacity, from 0 to 1
 * @param allowance this aggregator's part of the pool's share
 * @param wanted what its outputs would write, the shed ones included
 */
public record PoolReport(String name, double share, Load allowance, Load wanted, Load shed) {}
