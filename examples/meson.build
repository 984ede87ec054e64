test('example', executable('phase-space', 'phase_space.cpp', dependencies: advecta_dep))
