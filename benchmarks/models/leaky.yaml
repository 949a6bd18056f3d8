# seir in which the vaccinated can be infected.
compartments: [S, E, I, R, V]
infected: [E, I]
vaccinated: V
births: m
deaths: m
flows:
  - {from: S, to: E, rate: beta * S * I}
  - {from: V, to: E, rate: 0.05 * beta * V * I}
  - {from: E, to: I, rate: sigma * E}
  - {from: I, to: R, rate: g * I}
