# Two groups, in one of which protection wanes.
compartments: [S1, I1, V1, S2, I2, V2, R]
infected: [I1, I2]
susceptible: [S1, S2]
infectious: [I1, I2]
vaccinated: [V1, V2]
immune: [R, R]
shares: [0.4, 0.6]
births: [0.4 * m, 0.6 * m]
deaths: m
flows:
  - {from: S1, to: I1, rate: beta * S1 * (I1 + 0.3 * I2)}
  - {from: S2, to: I2, rate: beta * S2 * (0.3 * I1 + 0.7 * I2)}
  - {from: I1, to: R, rate: g * I1}
  - {from: I2, to: R, rate: g * I2}
  - {from: V2, to: S2, rate: 0.0002 * V2}
